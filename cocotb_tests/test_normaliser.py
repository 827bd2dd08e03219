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
from fxmodel.words.arithmetic import Format

STEPS, DIGIT = TIMING.estimator.steps, Format(TIMING.estimator.digit, 0, signed=False)
FEW = 200 // STEPS  # of each case; the top levels play them all


@cocotb.test()
async def golden_and_every_shift(dut):
    outputs = {"mantissas": [FORMATS.mantissa] * 3}
    block = Pipeline(dut.u_normaliser, outputs, pulses=("in_valid", "in_last", "digits"))
    count_bins(dut.u_normaliser, normaliser_events)

    async def run(name, moments, expected, frames=None):
        starts = (STEPS + DIGIT.bits) * np.arange(moments.shape[1])
        digits = moments[..., None] >> DIGIT.bits * np.arange(STEPS) & DIGIT.highest
        cycles = (starts[:, None] + np.arange(STEPS)).ravel().tolist()
        beats = [
            (cycle, {"in_valid": 1, "in_last": n % STEPS == STEPS - 1, "digits": word})
            for n, (cycle, word) in enumerate(
                zip(cycles, words(digits.reshape(3, -1), DIGIT), strict=True)
            )
        ]
        got, ends = await block.run(beats, TIMING.estimator.normaliser)
        check("normaliser", name, expected, got, frames)
        assert ends == list(starts + STEPS - 1 + TIMING.estimator.normaliser), "wrong latency"

    for case in CASES:
        moments, expected = case.tables["moments"][:3], case.tables["normaliser"]
        await run(case.name, moments[:, :FEW], expected[:, :FEW], solved_frames(case))

    word, rng = FORMATS.moments, fresh_rng()
    shifts = np.arange(word.bits)
    moments = any_size(rng, word, (3, word.bits)) >> 2
    moments[shifts % 3, shifts] = rng.choice([word.lowest, word.highest], word.bits)
    moments[0, -1] = word.lowest  # only -1 takes the longest shift
    moments = np.hstack([moments >> shifts, any_size(rng, word, (3, 30))])
    await run(
        "every shift", moments, normaliser(moments, word, FORMATS.mantissa, DESIGN.max_shift)[0]
    )
