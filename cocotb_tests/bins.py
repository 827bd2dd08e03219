"""Counts functional coverage bins inside the core, when the sign-off asks for them."""

import json
import os
from collections import Counter
from pathlib import Path

import cocotb
from cocotb.triggers import RisingEdge

_HITS = Counter()


def count_bins(core):
    if os.environ.get("FXMODEL_BINS"):
        cocotb.start_soon(_count(core))


async def _count(core):
    engine, shifts = core.u_engine, 0
    framer, normaliser = engine.u_framer, engine.u_estimator.u_normaliser
    try:
        while True:
            await RisingEdge(core.clk)
            if str(core.rst.value) != "0":
                shifts = 0
                continue
            phase = "training" if framer.open.value else "data"
            stalled = core.m_axis_tvalid.value and not core.m_axis_tready.value
            events = {
                f"source stall in {phase}": not core.s_axis_tvalid.value,
                f"sink stall in {phase}": stalled,
                "sink stall on a marker": stalled and core.m_axis_tuser.value,
                "sink stall while estimating": stalled and normaliser.running.value,
                "input paced": core.s_axis_tvalid.value and not framer.ready.value,
                "buffer full": engine.head_valid.value and not engine.buffer_has_room.value,
                "buffer empty": not engine.head_valid.value and not engine.u_buffer.stored.value,
                "frame queue full": engine.due_valid.value and not engine.outcomes_have_room.value,
                "projection saturated": engine.projection_saturated.value,
                "output saturated": engine.output_saturated.value,
                f"normaliser shift {shifts}": normaliser.done.value,
            }
            for flag in ("low_energy", "out_of_range", "cut_short"):
                events[f"flag {flag}"] = core.estimate_valid.value and getattr(core, flag).value
            _HITS.update(name for name, happened in events.items() if happened)
            shifts = 0 if normaliser.in_valid.value else shifts + bool(normaliser.shifting.value)
    finally:
        Path("bins.json").write_text(json.dumps(_HITS))
