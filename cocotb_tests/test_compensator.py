import cocotb
import numpy as np

from cocotb_tests.bench import Pipeline, words
from cocotb_tests.golden import (
    CASES,
    DESIGN,
    FORMATS,
    any_size,
    check,
    fresh_rng,
    held_statuses,
    sample_frames,
)
from cocotb_tests.sums import SHARING
from fxmodel.fixed.compensator import compensator
from fxmodel.fixed.pair import pair
from fxmodel.vectors.layout import BIT


async def correct(block, pairs, coefficients, tags):
    """Samples as close together as the engine gives them."""
    spacing, latency = SHARING.spacing, SHARING.compensator
    inputs = words(pairs, FORMATS.pair), words(coefficients, FORMATS.coefficient), words(tags, BIT)
    beats = [
        (n * spacing, {"in_valid": 1, "pair": sample, "coefficients": applied, "in_tag": tag})
        for n, (sample, applied, tag) in enumerate(zip(*inputs, strict=True))
    ]
    rows, cycles = await block.run(beats, latency)
    if len(rows) == len(beats):  # otherwise the check of the rows says more
        assert cycles == [cycle + latency for cycle, _ in beats], f"latency is not {latency}"
    return rows


OUTPUTS = {"corrected": [FORMATS.output] * 2, "out_tag": [BIT] * 2}


@cocotb.test(skip=DESIGN.method.in_blocks)
async def golden(dut):
    block = Pipeline(dut.u_compensator, OUTPUTS)
    for case in CASES:
        tables, left = case.tables, slice(case.tables["output"].shape[1])  # some may stay inside
        frames = sample_frames(case)[left]
        coefficients = held_statuses(case)[:2, frames + 1]
        got = await correct(block, tables["pair"][:, left], coefficients, tables["input"][4:, left])
        check("compensator", case.name, tables["output"], got, frames)


@cocotb.test()
async def any_coefficients(dut):
    rng, count = fresh_rng(), 1000
    pairs = np.stack(pair(any_size(rng, FORMATS.input, (4, count))))
    coefficients, tags = (
        any_size(rng, FORMATS.coefficient, (2, count)),
        rng.integers(2, size=(2, count)),
    )
    _, output, saturated = compensator(pairs, coefficients, FORMATS)
    block = Pipeline(dut.u_compensator, OUTPUTS | {"saturated": [BIT]})
    got = await correct(block, pairs, coefficients, tags)
    check("compensator", "random", np.vstack([output, tags, saturated]), got, [0] * count)
