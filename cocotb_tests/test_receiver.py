import cocotb

from cocotb_tests.streams import Streams
from cocotb_tests.suite import port_suite

globals().update(port_suite("receiver", __name__))


@cocotb.test()
async def the_declared_latency(dut):
    await Streams(dut.u_receiver, inputs="adc").expect_receiver_latency()
