import cocotb

from cocotb_tests.filters import check_stages
from cocotb_tests.golden import DOWNCONVERTER
from fxmodel.design.downconverter.timing import stage_plans


@cocotb.test()
async def equals_plain_convolutions_in_a_row(dut):
    await check_stages("cascade", dut.u_cascade, stage_plans(DOWNCONVERTER))
