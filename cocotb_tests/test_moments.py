import cocotb
import numpy as np

from cocotb_tests.bench import Pipeline, words
from cocotb_tests.golden import CASES, CFG, DESIGN, FORMATS, check, fresh_rng, solved_frames
from fxmodel.design.formats import frame_sum_bound
from fxmodel.design.timing import MOMENTS
from fxmodel.fixed.moments import Moments
from fxmodel.vectors.layout import BIT


def bench(dut):
    return Pipeline(dut.u_moments, {"moments": [FORMATS.moments] * 3, "low_energy": [BIT]})


async def accumulate(block, sums, restart):
    return await block.each({"sums": words(sums, FORMATS.addend), "restart": restart}, MOMENTS)


@cocotb.test()
async def golden(dut):
    block = bench(dut)
    for case in CASES:
        if DESIGN.method.in_blocks:  # the vectors hold only the moments that are solved
            sums = case.tables["weigher"][:3, case.tables["weigher"][:3].any(axis=0)]
            expected = np.vstack(Moments(DESIGN).push(sums, np.zeros(sums.shape[1], bool)))
        else:
            sums, expected = case.tables["frame_sums"], case.tables["moments"]
        got = await accumulate(block, sums, [0] * sums.shape[1])
        check("moments", case.name, expected, got, solved_frames(case))


@cocotb.test()
async def fills_forgets_and_restarts(dut):
    rng, floor = fresh_rng(), DESIGN.energy_floor
    bound = frame_sum_bound(FORMATS.projected, DESIGN.rows, DESIGN.method.regresses)
    if DESIGN.method.in_blocks:
        bound = (FORMATS.addend.highest + 1) // 2
    largest = np.tile([[bound], [bound], [-bound]], min(1 << CFG.estimator.memory, 4096) + 20)
    mixed = rng.integers(bound, size=(3, 200)) >> rng.integers(bound.bit_length(), size=200)
    mixed[2] *= rng.choice([-1, 1], 200)
    floor = min(floor, bound)
    at_the_floor = [[floor - 1, 0, floor, 1], [0, floor - 1, 0, floor - 1], [0, 0, 0, 0]]
    sums = np.hstack([largest, mixed, at_the_floor])
    restart = np.isin(np.arange(sums.shape[1]), largest.shape[1] + np.array([150, 151, 190]))
    moments, low_energy = Moments(DESIGN).push(sums, restart)
    got = await accumulate(bench(dut), sums, restart)
    check("moments", "random", np.vstack([moments, low_energy]), got)
