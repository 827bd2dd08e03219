"""Counts functional coverage bins, when the sign-off asks for them."""

import json
import os
from collections import Counter
from pathlib import Path

import cocotb
from cocotb.triggers import RisingEdge

from cocotb_tests.golden import DESIGN
from fxmodel.design.ranges import ranges

_HITS = Counter()


def count_bins(block, events):
    """`events(block)` yields {bin: whether it is hit} for each clock outside reset."""
    if os.environ.get("FXMODEL_BINS"):
        cocotb.start_soon(_count(block, events(block.tested)))


def core_events(core):
    engine = core.u_engine
    estimates = (engine.g_blocks if DESIGN.method.in_blocks else engine.g_frames).u_estimates
    can_saturate = DESIGN.table and not ranges(DESIGN.cfg)["projected"].fits
    flags = ["low_energy", "out_of_range"] + ["cut_short"] * bool(
        DESIGN.table or DESIGN.method.sums_frames
    )
    while True:
        stalled = core.m_axis_tvalid.value and not core.m_axis_tready.value
        offered, waiting = core.s_axis_tvalid.value, engine.head_valid.value
        events = {
            "sink stall on a marker": stalled and core.m_axis_tuser.value,
            "input paced": offered and not estimates.paced.value,
            "buffer full": waiting and not engine.buffer_has_room.value,
            "buffer empty": not waiting and not engine.u_buffer.stored.value,
            "output queue full": stalled and not engine.output_has_room.value,
            "output saturated": engine.output_saturated.value,
        }
        if can_saturate:
            events["projection saturated"] = engine.projection_saturated.value
        events |= _block_events(estimates) if DESIGN.method.in_blocks else _frame_events(estimates)
        phases = {
            "an update": engine.updates.value == 1,
            "the buffer's head": waiting and not engine.head_ready.value,
        }
        for phase, active in phases.items():
            events[f"source stall at {phase}"] = not offered and active
            events[f"sink stall at {phase}"] = stalled and active
        for flag in flags:
            events[f"flag {flag}"] = core.estimate_valid.value and getattr(core, flag).value
        yield events


def _frame_events(estimates):
    return {
        "frame queue full": estimates.has_outcome.value and not estimates.has_room.value,
        "source stall in a training": estimates.u_framer.open.value and not estimates.accept.value,
    }


def _block_events(estimates):
    weighting = estimates.u_estimator.u_weigher.u_weight_choice
    compared = weighting.compared.value and weighting.judged.value
    events = {
        "no credit for a result": estimates.result_valid.value and not estimates.has_credit.value,
        "block clipped": estimates.event_valid.value and estimates.event_clipped.value,
        "block suspect": compared and weighting.suspect.value,
        "block of noise alone": compared and weighting.quiet.value,
        "weight stays": compared and weighting.stays.value,
        "weight moves": compared and weighting.seen_a_block.value and not weighting.stays.value,
    }
    if DESIGN.cfg.estimator.track:
        tracker = estimates.u_estimator.g_tracking.u_tracker
        judged = tracker.deciding.value and tracker.entered.value
        moved = judged and tracker.moved.value
        events["blocker comes on"] = judged and tracker.rose.value
        events["contradiction awaits witnesses"] = judged and not tracker.confirmed.value
        events["recent moments taken up"] = judged and not moved and tracker.will_have_moved.value
        events["recent moments given up"] = moved and not tracker.will_have_moved.value
    if DESIGN.table:
        joins = estimates.block_joins.value
        events["marker on a block's edge"] = joins and estimates.training_joins.value
        events["block edge inside a frame"] = joins and not estimates.block_due.value
        events["block edge outside a frame"] = joins and estimates.block_due.value
    return events


def downconverter_events(converter):
    while True:
        offered = converter.m_axis_tvalid.value
        stalled = offered and not converter.m_axis_tready.value
        held_back = converter.s_axis_tvalid.value and not converter.s_axis_tready.value
        yield {
            "filter saturated": converter.filter_saturations.value != 0,
            "ADC clipped": offered and converter.m_axis_clipped.value,
            "sink stall on the filter's last output": stalled and converter.m_axis_tlast.value,
            "ADC held back in a sink stall": stalled and held_back,
        }


def normaliser_events(normaliser):
    while True:
        shift = normaliser.shift.value if normaliser.out_valid.value else None
        yield {f"normaliser shift {n}": n == shift for n in range(DESIGN.max_shift + 1)}


async def _count(block, clocks):
    try:
        while True:
            await RisingEdge(block.clk)
            if str(block.rst.value) == "0":
                _HITS.update({name: int(bool(hit)) for name, hit in next(clocks).items()})
    finally:
        Path("bins.json").write_text(json.dumps(_HITS))
