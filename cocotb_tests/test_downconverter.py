import cocotb
import numpy as np
from cocotb.triggers import ClockCycles

from cocotb_tests.bins import count_bins, downconverter_events
from cocotb_tests.golden import ADC_CASES, FRONTEND
from cocotb_tests.streams import FRONTEND_LATENCY, Streams
from fxmodel.stream.framer import NO_INDICES
from fxmodel.vectors.golden import framed


def bench(dut):
    dut.u_downconverter.phase_step.value = FRONTEND.phase_step
    return Streams(dut.u_downconverter, inputs="adc", outputs="input")


@cocotb.test()
async def one_adc_sample_a_clock_at_the_declared_latency(dut):
    converter = bench(dut)
    await converter.play(ADC_CASES[0])
    assert set(np.diff(converter.accepted)) == {1}, "the input stalled"
    centres = converter.accepted[:: FRONTEND.decimate]
    assert set(np.subtract(converter.delivered, centres)) == {FRONTEND_LATENCY}


@cocotb.test()
async def tlast_pauses_the_input_for_the_filters_length(dut):
    converter, step = bench(dut), FRONTEND.decimate
    await converter.reset()
    one_block = framed(np.zeros((2, step), dtype=np.int64), NO_INDICES, np.array([step - 1]))
    converter.send(np.tile(one_block, 2))
    await ClockCycles(converter.top.clk, 2 * len(FRONTEND.taps) + 10)
    assert converter.accepted[step] - converter.accepted[0] == len(FRONTEND.taps) + 1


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
