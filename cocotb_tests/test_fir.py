import cocotb

from cocotb_tests.filters import PLANS, check_filters


@cocotb.test()
async def the_first_filter_equals_a_plain_convolution(dut):
    first = PLANS[0]
    await check_filters("fir", dut.u_fir, [first.stage], first.latency, out_turns=first.plan.turns)
