import cocotb
import numpy as np
from cocotb.triggers import ClockCycles

from cocotb_tests.bins import count_bins, downconverter_events
from cocotb_tests.golden import ADC_CASES, FRONTEND
from cocotb_tests.streams import FRONTEND_LATENCY, Streams


def bench(dut):
    return Streams(dut.u_downconverter, inputs="adc", outputs="input")


@cocotb.test()
async def one_adc_sample_a_clock_at_the_declared_latency(dut):
    converter = bench(dut)
    await converter.play(ADC_CASES[0])
    assert set(np.diff(converter.accepted)) == {1}, "the input stalled"
    centres = converter.accepted[:: FRONTEND.decimate]
    assert set(np.subtract(converter.delivered, centres)) == {FRONTEND_LATENCY}


@cocotb.test()
async def golden_after_a_reset_with_stalls_and_a_full_queue(dut):
    converter, case = bench(dut), ADC_CASES[-1]
    count_bins(converter.top, downconverter_events)
    await converter.reset()
    converter.send(case.tables["adc"])
    await ClockCycles(converter.top.clk, FRONTEND_LATENCY + 3)

    await converter.reset()
    converter.sink.pause = True
    converter.send(case.tables["adc"])
    await ClockCycles(converter.top.clk, FRONTEND_LATENCY + 50 * FRONTEND.decimate)
    converter.stall(0.3, 0.5)
    await converter.expect(case)
    await converter.expect_counters(case)
