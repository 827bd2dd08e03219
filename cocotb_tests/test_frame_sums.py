import cocotb

from cocotb_tests.golden import CASES, DESIGN, counted_frames
from cocotb_tests.sums import Sums
from fxmodel.design.q_table import MIN_ROW_CYCLES


@cocotb.test()
async def golden_and_extremes(dut):
    sums = Sums(dut.u_frame_sums, MIN_ROW_CYCLES, pause=2)
    for case in CASES:
        rows = case.tables["projection"].reshape(4, -1, DESIGN.rows)
        await sums.check(case.name, rows, case.tables["frame_sums"], counted_frames(case))
    await sums.check_extremes()
