"""What every top level owes at its two streams, whatever its latency."""

import numpy as np

from cocotb_tests.golden import (
    AFFORDABLE,
    CFG,
    DESIGN,
    DOWNCONVERTER,
    LAYOUT,
    OWN,
    PASSES_TLAST,
    TIMING,
    TOLERANCE,
    TOP_TIMING,
    check,
)
from cocotb_tests.port_cases import SPAN, every_case, frames, in_packets
from cocotb_tests.streams import CLOCKS, DOWNCONVERTER_LATENCY
from fxmodel.api.chain import Chain
from fxmodel.vectors.golden import golden_case
from fxmodel.verification.sir import sir_of_top_level
from fxmodel.verification.verdict import record

# Of the source and of the sink. A sink that always pauses is ready only once it has seen valid.
_STALLS = ((0.3, 0.3), (0, 0.5), (0.5, 0), (0.1, 1))
_FIRST_FEW = 16  # samples, in which a design may start up


def _shape(top):
    """The timing of the core inside, and the samples in for each sample out."""
    return (TOP_TIMING, DOWNCONVERTER.decimate) if top.inputs == "adc" else (TIMING, 1)


async def every_case_with_stalls_and_noise_while_idle(top):
    """A user's module plays on after a wrong value, so that its errors are all counted."""
    failures = []
    for number, case in enumerate(every_case(top.inputs)):
        top.stall(*_STALLS[number % len(_STALLS)])
        try:
            await top.play(case)
            await top.expect_counters(case)
        except AssertionError as failure:
            failures.append(failure)
        whole = len(top.delivered) == case.tables["output"].shape[1]
        if whole and (OWN or failures) and case.name == ("adc_" * (top.inputs == "adc") + "link"):
            record("sir", sir_of_top_level(CFG, case, top.rows))
        if failures and not (OWN and whole):
            break
    if failures:
        raise failures[0]


async def keeps_the_configured_rate(top):
    """It may take samples in bursts and give them after any delay, but never fall behind."""
    timing, step = _shape(top)
    if timing.shortest_block > CFG.estimator.block * timing.clocks:
        record("note", "The rate was not checked, since this configuration cannot keep it.")
        return
    length = max(CFG.frame.length, -(-timing.shortest_frame // timing.clocks))
    count = max(min(1100, AFFORDABLE // timing.clocks), 3 * timing.latency // timing.clocks)
    stimulus = frames(top.inputs, [length] * max(-(-count // length), 2))
    top.stall(0, 0)
    stimulus = in_packets(stimulus) if PASSES_TLAST else stimulus
    await top.play(golden_case("full rate", stimulus, CFG))

    late = np.array(top.accepted) - CLOCKS * np.arange(len(top.accepted))
    behind = late - late[:_FIRST_FEW].max()
    assert behind.max() <= 0, (
        f"it does not keep the rate of one sample in {CLOCKS} clock(s): s_axis_tready took sample "
        f"{np.argmax(behind > 0)} late, and was {behind[-1]} clock(s) behind by sample {len(late)}"
    )
    late = np.array(top.delivered) - CLOCKS * step * np.arange(len(top.delivered))
    behind = late.max() - late[: len(late) // 2 + 1].max()
    # An estimate may find the units before it busy, or not.
    waits = timing.estimator.update_period + timing.estimator.event_period
    assert behind <= waits * DESIGN.method.in_blocks + 8, (
        f"it does not keep the rate of one sample in {CLOCKS} clock(s): "
        f"its output fell {behind} clocks behind in {len(late) // 2} samples"
    )


async def needs_no_tlast_to_give_its_samples(top):
    stimulus = frames(top.inputs, [SPAN, SPAN])
    chain = Chain(CFG, from_adc=top.inputs == "adc")
    due = chain.push(stimulus.codes[:, None], stimulus.starts).output[:, 0]
    table = stimulus.table()
    table[-1] = 0
    await top.reset()
    top.send(table)
    await top.until(top.sink, due.shape[1])
    assert not any(row[-1] for row in top.rows), "m_axis_tlast rose, but s_axis_tlast never did"
    got, fields = [row[:2] for row in top.rows[: due.shape[1]]], LAYOUT["output"]
    check("output", "endless", due, got, fields=fields, slack=[TOLERANCE] * 2)


async def loses_nothing_behind_a_blocked_sink(top):
    timing, step = _shape(top)
    length = timing.buffer_depth + 100 + DOWNCONVERTER_LATENCY // timing.clocks
    case = golden_case("blocked sink", frames(top.inputs, [SPAN, length]), CFG)
    await top.reset()
    top.stall(0, 0)
    top.sink.pause = True
    top.send(case.tables[top.inputs])
    await top.source.reach((SPAN + length) * step, timing.latency + DOWNCONVERTER_LATENCY)
    top.sink.pause = False
    await top.expect(case)


async def a_reset_leaves_no_trace(top):
    """In the first window, with the output stalled, and just after a tlast."""
    timing, step = _shape(top)
    loud = frames(top.inputs, [SPAN, SPAN], level_dbfs=-6, gain_db=-3, phase_deg=20).table()
    case = golden_case("after a reset", frames(top.inputs, [SPAN, 2]), CFG)
    for taken, blocked in (
        (DESIGN.window // 2 * step + 1, False),
        (1, True),
        (loud[0].size, False),
    ):
        await top.reset()
        top.sink.pause = blocked
        top.send(loud)
        await top.until(top.source, taken)
        await top.ports.clocks(blocked * (timing.latency + DOWNCONVERTER_LATENCY + 50))
        await top.reset()
        top.sink.pause = False
        top.send(case.tables[top.inputs])
        await top.expect(case)
        await top.expect_counters(case)


TESTS = (
    every_case_with_stalls_and_noise_while_idle,
    keeps_the_configured_rate,
    needs_no_tlast_to_give_its_samples,
    loses_nothing_behind_a_blocked_sink,
    a_reset_leaves_no_trace,
)
