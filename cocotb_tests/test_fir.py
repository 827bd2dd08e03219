import cocotb

from cocotb_tests.filters import check_stages
from cocotb_tests.golden import DOWNCONVERTER
from fxmodel.design.downconverter.timing import stage_plans


@cocotb.test()
async def the_first_stage_equals_a_plain_convolution(dut):
    await check_stages("fir", dut.u_fir, stage_plans(DOWNCONVERTER)[:1])
