import cocotb

from cocotb_tests.golden import WHOLE_ADC_CASES
from cocotb_tests.streams import Streams


@cocotb.test()
async def golden_with_random_stalls(dut):
    receiver = Streams(dut.u_receiver, inputs="adc")
    receiver.stall(0.2, 0.3)
    for case in WHOLE_ADC_CASES:
        await receiver.play(case)
        await receiver.expect_counters(case)


@cocotb.test()
async def the_declared_latency(dut):
    await Streams(dut.u_receiver, inputs="adc").expect_receiver_latency()
