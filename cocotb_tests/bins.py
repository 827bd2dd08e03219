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
        cocotb.start_soon(_count(block, events(block)))


def core_events(core):
    engine = core.u_engine
    framer, estimator = engine.u_framer, engine.u_estimator
    can_saturate = DESIGN.table and not ranges(DESIGN.cfg)["projected"].fits
    while True:
        stalled = core.m_axis_tvalid.value and not core.m_axis_tready.value
        events = {
            "sink stall on a marker": stalled and core.m_axis_tuser.value,
            "input paced": core.s_axis_tvalid.value and not framer.ready.value,
            "buffer full": engine.head_valid.value and not engine.buffer_has_room.value,
            "buffer empty": not engine.head_valid.value and not engine.u_buffer.stored.value,
            "frame queue full": engine.due_valid.value and not engine.outcomes_have_room.value,
            "output saturated": engine.output_saturated.value,
        }
        if can_saturate:
            events["projection saturated"] = engine.projection_saturated.value
        phases = {
            "training": framer.open.value,
            "data": not framer.open.value,
            "estimating": estimator.u_normaliser.running.value,
        }
        for phase, active in phases.items():
            events[f"source stall in {phase}"] = active and not core.s_axis_tvalid.value
            events[f"sink stall in {phase}"] = active and stalled
        for flag in ("low_energy", "out_of_range", "cut_short"):
            events[f"flag {flag}"] = core.estimate_valid.value and getattr(core, flag).value
        yield events


def downconverter_events(converter):
    while True:
        stalled = converter.m_axis_tvalid.value and not converter.m_axis_tready.value
        yield {
            "filter saturated": converter.filtered_valid.value and converter.saturated.value != 0,
            "sink stall in flushing": stalled and converter.flushing.value,
            "filter queue full": stalled and not converter.has_room.value,
        }


def normaliser_events(normaliser):
    shifts = 0
    while True:
        done = normaliser.done.value
        yield {f"normaliser shift {n}": done and n == shifts for n in range(DESIGN.max_shift + 1)}
        shifts = 0 if normaliser.in_valid.value else shifts + bool(normaliser.shifting.value)


async def _count(block, clocks):
    try:
        while True:
            await RisingEdge(block.clk)
            if str(block.rst.value) == "0":
                _HITS.update({name: int(bool(hit)) for name, hit in next(clocks).items()})
    finally:
        Path("bins.json").write_text(json.dumps(_HITS))
