import cocotb
import numpy as np

from cocotb_tests.bench import Pipeline, words
from cocotb_tests.bins import count_bins, normaliser_events
from cocotb_tests.golden import (
    CASES,
    DESIGN,
    FORMATS,
    TIMING,
    any_size,
    check,
    fresh_rng,
    solved_frames,
)
from fxmodel.fixed.normaliser import normaliser


@cocotb.test()
async def golden_and_every_shift(dut):
    block = Pipeline(dut.u_normaliser, {"mantissas": [FORMATS.mantissa] * 3})
    count_bins(dut.u_normaliser, normaliser_events)

    async def run(name, moments, expected, frames=None):
        got = await block.each({"values": words(moments, FORMATS.moments)}, TIMING.normaliser)
        check("normaliser", name, expected, got, frames)

    for case in CASES:
        await run(
            case.name, case.tables["moments"][:3], case.tables["normaliser"], solved_frames(case)
        )

    word, rng = FORMATS.moments, fresh_rng()
    shifts = np.arange(word.bits)
    moments = any_size(rng, word, (3, word.bits)) >> 2
    moments[shifts % 3, shifts] = rng.choice([word.lowest, word.highest], word.bits)
    moments[0, -1] = word.lowest  # only -1 takes the longest shift
    moments = np.hstack([moments >> shifts, any_size(rng, word, (3, 30))])
    await run(
        "every shift", moments, normaliser(moments, word, FORMATS.mantissa, DESIGN.max_shift)[0]
    )
