import cocotb

from cocotb_tests.controlled import Controlled
from cocotb_tests.suite import port_suite

globals().update(port_suite("receiver_axil", __name__))


@cocotb.test()
async def the_declared_latency(dut):
    await Controlled(dut.u_receiver_axil, "adc").expect_receiver_latency()
