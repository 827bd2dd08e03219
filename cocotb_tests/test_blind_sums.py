import cocotb
import numpy as np

from cocotb_tests.golden import CASES, DESIGN, counted_frames, frame_starts
from cocotb_tests.sums import Sums


@cocotb.test()
async def golden_and_extremes(dut):
    sums = Sums(dut.u_blind_sums, row_cycles=1, pause=0)
    for case in CASES:
        frames = counted_frames(case)
        rows = case.tables["pair"][:, frame_starts(case)[frames, None] + np.arange(DESIGN.rows)]
        await sums.check(case.name, rows, case.tables["frame_sums"], frames)
    await sums.check_extremes()
