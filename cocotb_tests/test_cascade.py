import cocotb

from cocotb_tests.filters import check_stages
from cocotb_tests.golden import FRONTEND
from fxmodel.design.frontend_timing import stage_plans


@cocotb.test()
async def equals_plain_convolutions_in_a_row(dut):
    await check_stages("cascade", dut.u_cascade, stage_plans(FRONTEND))
