import cocotb

from cocotb_tests.filters import check_filters
from cocotb_tests.golden import DOWNCONVERTER


@cocotb.test()
async def equals_plain_convolutions_in_a_row(dut):
    latency, turns = DOWNCONVERTER.cascade.latency, DOWNCONVERTER.mixer.spacing
    await check_filters("cascade", dut.u_cascade, DOWNCONVERTER.filters, latency, in_turns=turns)
