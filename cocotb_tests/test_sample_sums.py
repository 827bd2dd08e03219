import cocotb
import numpy as np

from cocotb_tests.golden import CASES, CFG, DESIGN, FORMATS, counted_frames, frame_starts
from cocotb_tests.sums import SHARING, Sums


@cocotb.test()
async def golden_and_extremes(dut):
    sums = Sums(dut.u_sample_sums, FORMATS.pair, SHARING.sample_sums, SHARING.spacing, pause=0)
    for case in CASES if DESIGN.method.sums_frames else []:
        frames = counted_frames(case)
        rows = case.tables["pair"][:, frame_starts(case)[frames, None] + np.arange(DESIGN.rows)]
        await sums.check(case.name, rows, case.tables["frame_sums"], frames)
    await sums.check_extremes(DESIGN.rows if DESIGN.method.sums_frames else CFG.estimator.block)
