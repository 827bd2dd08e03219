import cocotb
import numpy as np
from cocotb.triggers import ClockCycles

from cocotb_tests.bins import core_events, count_bins
from cocotb_tests.golden import CFG, DESIGN, TIMING, VECTORS
from cocotb_tests.streams import Streams
from cocotb_tests.suite import port_suite
from fxmodel.vectors.golden import golden_case
from fxmodel.vectors.stimuli import StimulusMaker

CLOCKS, BLOCK, FRAME = TIMING.clocks, CFG.estimator.block, CFG.frame.length
SHORTEST = max(-(-TIMING.shortest_frame // CLOCKS), DESIGN.window)
COMBINED = DESIGN.method.in_blocks and DESIGN.table is not None

globals().update(port_suite("core", __name__))


def case_of(name, lengths):
    return golden_case(name, StimulusMaker(CFG, VECTORS.seed).frames(lengths), CFG)


@cocotb.test(skip=TIMING.shortest_block > BLOCK * CLOCKS or (COMBINED and SHORTEST > FRAME))
async def the_full_rate_at_the_declared_latency(dut):
    core = Streams(dut.u_core)
    count_bins(core.top, core_events)
    frames = 2 * TIMING.update_queue_depth if SHORTEST * CLOCKS < 500 else 3
    gaps = core.rng.integers(2 * BLOCK, size=frames * COMBINED).tolist()
    lengths = [SHORTEST] * frames + [SHORTEST + gap for gap in (*gaps, 3, 0)]
    await core.play(case_of("full rate", lengths))
    assert set(np.diff(core.accepted)) == {CLOCKS}, "the input stalled"
    latencies = np.subtract(core.delivered, core.accepted[: len(core.delivered)])  # some may stay
    if COMBINED:  # a training may find the weigher busy, or not
        waits = TIMING.estimator.update_period + TIMING.estimator.event_period
        assert latencies.min() >= TIMING.latency - waits
        assert latencies.max() <= TIMING.latency
    elif DESIGN.table:
        assert set(latencies) == {TIMING.latency}
    else:  # the first stretch waits for no estimate; the others' began a window earlier
        head_start = (SHORTEST - DESIGN.window) * CLOCKS
        assert set(latencies[SHORTEST:]) == {max(TIMING.latency - head_start, latencies[0])}


@cocotb.test(skip=TIMING.period <= DESIGN.window * CLOCKS)
async def shorter_windows_are_paced(dut):
    core = Streams(dut.u_core)
    stimulus = StimulusMaker(CFG, VECTORS.seed).frames([DESIGN.window] * 3)
    core.stall(0, 0)
    stimulus.codes[:, DESIGN.window : -DESIGN.window] = 0  # its flag must not reach a neighbour
    await core.play(golden_case("paced", stimulus, CFG))
    assert set(np.diff(core.accepted[DESIGN.window - 1 :: DESIGN.window])) == {TIMING.period}


@cocotb.test()
async def loses_nothing_when_the_queues_fill(dut):
    core = Streams(dut.u_core)
    count_bins(core.top, core_events)
    many, first = TIMING.update_queue_depth + 8, DESIGN.window + 30
    fills = [[DESIGN.window + TIMING.buffer_depth + 50, DESIGN.window]]
    if not DESIGN.method.in_blocks or COMBINED:
        fills.append([first] + [1] * many)
    if TIMING.period < 500:
        fills.append([first] + [DESIGN.window] * many)
    for lengths in fills:
        case = case_of("blocked output", lengths)
        await core.reset()
        core.sink.pause = True
        core.send(case.tables["input"])
        work = sum(lengths) * CLOCKS + case.tables["solve"].shape[1] * TIMING.period
        await ClockCycles(core.top.clk, work + TIMING.latency)
        assert len(core.accepted) < sum(lengths), "the core never pushed back"
        core.sink.pause = False
        await core.expect(case)


@cocotb.test()
async def reset_in_mid_frame_leaves_no_trace(dut):
    core = Streams(dut.u_core)
    interrupted = case_of("interrupted", [SHORTEST] * (8 + TIMING.latency // SHORTEST // CLOCKS))
    case = case_of("after reset", [max(DESIGN.window, BLOCK * DESIGN.method.in_blocks) + 2] * 2)
    # Resets a whole period apart meet the same pipeline state, so one period tries them all.
    period = max(TIMING.period, BLOCK * DESIGN.method.in_blocks)
    tries = 3000 // (TIMING.latency + case.tables["input"].shape[1] * (CLOCKS - 1))
    waits = TIMING.latency + period + core.rng.permutation(period)[:tries]
    for wait in [DESIGN.window // 2 + 2, *waits.tolist()]:
        await core.reset()
        core.send(interrupted.tables["input"])
        await ClockCycles(core.top.clk, wait)
        await core.play(case)
        await core.expect_counters(case)
