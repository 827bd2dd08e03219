import cocotb
import numpy as np
from cocotb.triggers import ClockCycles, FallingEdge, RisingEdge

from cocotb_tests.bench import words
from cocotb_tests.bins import count_bins, downconverter_events
from cocotb_tests.golden import ADC_CASES, DOWNCONVERTER, PASSES_TLAST, check, fresh_rng
from cocotb_tests.streams import DOWNCONVERTER_LATENCY, Streams
from fxmodel.design.downconverter import PHASE_BITS
from fxmodel.design.downconverter.timing import pipeline_latency, queue_depths, to_oscillator
from fxmodel.fixed.downconverter import FixedDownconverter
from fxmodel.stream.framer import NO_INDICES
from fxmodel.vectors.golden import framed

STEP, CLOCKS, ADC = DOWNCONVERTER.decimate, DOWNCONVERTER.clocks, DOWNCONVERTER.formats.adc
SPACING = DOWNCONVERTER.spacing
# Enough samples to push out what is before them, where tlast does not.
AFTER = (DOWNCONVERTER.look_ahead + STEP) * PASSES_TLAST


def bench(dut):
    top, equaliser = dut.u_downconverter, DOWNCONVERTER.equaliser
    top.phase_step.value = DOWNCONVERTER.phase_step
    top.equaliser_taps.value = (
        words(equaliser.tap_codes[:, None], equaliser.tap)[0] if equaliser else 0
    )
    return Streams(top, inputs="adc", outputs="input")


def watch_clipped(top):
    flags = []

    async def watch():
        while True:
            await RisingEdge(top.clk)
            if top.m_axis_tvalid.value and top.m_axis_tready.value:
                flags.append(int(top.m_axis_clipped.value))

    cocotb.start_soon(watch())
    return flags


@cocotb.test()
async def the_full_rate_at_the_declared_latency(dut):
    converter = bench(dut)
    for case in ADC_CASES[:-1] or ADC_CASES:  # the last of several has more than one stream
        await converter.play(case)
        await converter.expect_counters(case)
        assert set(np.diff(converter.accepted)) == {CLOCKS}, "not the configured rate"
        centres = converter.accepted[::STEP][: len(converter.delivered)]
        assert set(np.subtract(converter.delivered, centres)) == {DOWNCONVERTER_LATENCY}


@cocotb.test(skip=SPACING == CLOCKS)
async def a_backlog_is_taken_faster(dut):
    converter = bench(dut)
    converter.stall(0, 0)
    await converter.play(ADC_CASES[0])
    assert set(np.diff(converter.accepted)) == {SPACING}, "not the declared spacing"


@cocotb.test(skip=PASSES_TLAST)
async def tlast_pauses_the_input_until_the_last_output_is_made(dut):
    converter = bench(dut)
    await converter.reset()
    converter.send(np.tile(framed(np.zeros((2, 1), dtype=np.int64), NO_INDICES, np.array([0])), 2))
    await ClockCycles(converter.top.clk, DOWNCONVERTER_LATENCY + CLOCKS + 10)
    flush = DOWNCONVERTER.look_ahead * CLOCKS + pipeline_latency(DOWNCONVERTER) + 2
    rested = (flush - 1) // CLOCKS * CLOCKS + SPACING  # after the last zero that went in
    assert np.diff(converter.accepted).tolist() == [max(flush, rested)], "not the declared pause"


@cocotb.test()
async def a_code_in_the_outer_64th_flags_the_nearest_output(dut):
    converter, edge = bench(dut), 63 << (ADC.bits - 7)
    codes = np.zeros((2, 16 * STEP + AFTER), dtype=np.int64)
    places = (2 * np.arange(8) + 1) * STEP + np.tile([-(STEP // 2), (STEP - 1) // 2], 4)
    codes[np.repeat([0, 1], 4), places] = [edge, ~edge, edge - 1, -edge] * 2
    await converter.reset()
    flags = watch_clipped(converter.top)
    converter.send(framed(codes, NO_INDICES, np.array([-1])))
    await ClockCycles(converter.top.clk, codes.shape[1] * CLOCKS + DOWNCONVERTER_LATENCY + 10)
    assert np.flatnonzero(flags).tolist() == [1, 3, 9, 11]


@cocotb.test(skip=not DOWNCONVERTER.oscillator.tunable)
async def a_new_phase_step_keeps_the_phase(dut):
    converter, rng, model = bench(dut), fresh_rng(), FixedDownconverter(DOWNCONVERTER)
    top, before, step = converter.top, 3 * STEP + 20, int(rng.integers(1 << PHASE_BITS))
    codes = rng.integers(ADC.lowest // 2, ADC.highest // 2, (2, 2 * before + AFTER))
    first = model.push(codes[:, None, :before])
    model.retune(step)
    outputs = np.dstack([first, model.push(codes[:, None, before:], last=not PASSES_TLAST)])[:, 0]

    await converter.reset()
    ends = NO_INDICES if PASSES_TLAST else np.array([-1])
    converter.send(framed(codes, NO_INDICES, ends))
    while len(converter.accepted) < before:
        await FallingEdge(top.clk)
    await ClockCycles(top.clk, to_oscillator(DOWNCONVERTER))
    top.phase_step.value = step
    await ClockCycles(top.clk, (before + AFTER) * CLOCKS + DOWNCONVERTER_LATENCY + 10)
    check("input", "retuned", framed(outputs, NO_INDICES, ends), converter.rows)


@cocotb.test()
async def golden_after_a_reset_with_stalls_and_a_full_queue(dut):
    converter, case = bench(dut), ADC_CASES[-1]
    count_bins(converter.top, downconverter_events)
    await converter.reset()
    converter.send(case.tables["adc"])
    await ClockCycles(converter.top.clk, DOWNCONVERTER_LATENCY + 3)

    await converter.reset()
    flags = watch_clipped(converter.top)
    converter.sink.pause = True
    converter.send(case.tables["adc"])
    filling = (queue_depths(DOWNCONVERTER)[0] + 4) * STEP * CLOCKS
    await ClockCycles(converter.top.clk, DOWNCONVERTER_LATENCY + filling)
    converter.stall(0.3, 0.5)
    await converter.expect(case)
    await converter.expect_counters(case)
    if "clipped" in case.tables:
        check("clipped", case.name, case.tables["clipped"], [[flag] for flag in flags])
