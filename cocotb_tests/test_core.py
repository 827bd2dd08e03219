import cocotb
import numpy as np
from cocotb.triggers import ClockCycles

from cocotb_tests.bins import core_events, count_bins
from cocotb_tests.golden import CASES, CFG, DESIGN, TIMING, VECTORS
from cocotb_tests.streams import Streams
from fxmodel.vectors.golden import golden_case
from fxmodel.vectors.stimuli import StimulusMaker


def case_of(name, lengths):
    return golden_case(name, StimulusMaker(CFG, VECTORS.seed).frames(lengths), CFG)


@cocotb.test()
async def golden_with_random_stalls(dut):
    core = Streams(dut.u_core)
    count_bins(core.top, core_events)
    for number, case in enumerate(CASES):
        core.stall(*[(0.3, 0.3), (0, 0.5), (0.5, 0)][number % 3])
        await core.play(case)
        await core.expect_counters(case)


@cocotb.test()
async def one_sample_a_clock_at_the_declared_latency(dut):
    core, shortest = Streams(dut.u_core), TIMING.shortest_frame
    count_bins(core.top, core_events)
    frames = 2 * TIMING.update_queue_depth if shortest < 500 else 3
    await core.play(case_of("full rate", [shortest] * frames + [shortest + 3, shortest]))
    assert set(np.diff(core.accepted)) == {1}, "the input stalled"
    # The first blind frame has no estimate to wait for; the others' began a window earlier.
    latencies = np.subtract(core.delivered, core.accepted)[shortest * DESIGN.blind :]
    head_start = (shortest - DESIGN.window) * DESIGN.blind
    assert set(latencies) == {TIMING.latency - head_start}


@cocotb.test(skip=TIMING.period <= DESIGN.window)
async def shorter_frames_are_paced(dut):
    core = Streams(dut.u_core)
    stimulus = StimulusMaker(CFG, VECTORS.seed).frames([DESIGN.window] * 3)
    stimulus.codes[:, DESIGN.window : -DESIGN.window] = 0  # its flag must not reach a neighbour
    await core.play(golden_case("paced", stimulus, CFG))
    assert set(np.diff(core.accepted[DESIGN.window - 1 :: DESIGN.window])) == {TIMING.period}


@cocotb.test()
async def loses_nothing_when_the_queues_fill(dut):
    core = Streams(dut.u_core)
    count_bins(core.top, core_events)
    many = TIMING.update_queue_depth + 8
    fills = [
        [DESIGN.window + TIMING.buffer_depth + 50, DESIGN.window],
        [DESIGN.window + 30] + [1] * many,
    ]
    if TIMING.period < 500:
        fills.append([DESIGN.window + 30] + [DESIGN.window] * many)
    for lengths in fills:
        case = case_of("blocked output", lengths)
        await core.reset()
        core.sink.pause = True
        core.send(case.tables["input"])
        estimates = case.tables["solve"].shape[1]
        await ClockCycles(core.top.clk, sum(lengths) + estimates * TIMING.period + TIMING.latency)
        assert len(core.accepted) < sum(lengths), "the core never pushed back"
        core.sink.pause = False
        await core.expect(case)


@cocotb.test()
async def reset_in_mid_frame_leaves_no_trace(dut):
    core = Streams(dut.u_core)
    interrupted = case_of("interrupted", [TIMING.shortest_frame] * 8).tables["input"]
    case = case_of("after reset", [DESIGN.window + 2] * 2)
    # Resets a whole period apart meet the same pipeline state, so one period tries them all.
    waits = TIMING.latency + core.rng.permutation(TIMING.period)[: 3000 // TIMING.latency]
    for wait in [DESIGN.window // 2 + 2, *waits.tolist()]:
        await core.reset()
        core.send(interrupted)
        await ClockCycles(core.top.clk, wait)
        await core.play(case)
        await core.expect_counters(case)
