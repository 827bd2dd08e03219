import cocotb

from cocotb_tests.golden import CASES, DESIGN, FORMATS, counted_frames
from cocotb_tests.sums import SHARING, Sums
from fxmodel.design.sharing import q_layout


@cocotb.test()
async def golden_and_extremes(dut):
    row_clocks = q_layout(DESIGN).row_words * SHARING.entry_clocks
    sums = Sums(dut.u_frame_sums, FORMATS.projected, SHARING.frame_sums, row_clocks, pause=2)
    for case in [] if DESIGN.method.in_blocks else CASES:
        rows = case.tables["projection"].reshape(4, -1, DESIGN.rows)
        await sums.check(case.name, rows, case.tables["frame_sums"], counted_frames(case))
    await sums.check_extremes(DESIGN.rows)
