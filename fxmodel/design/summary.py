"""What a configuration costs and needs, for reports."""

import json
import zlib
from typing import Any

from fxmodel.config import Config
from fxmodel.config.schema import to_tables
from fxmodel.design import design_for
from fxmodel.design.downconverter import downconverter_for
from fxmodel.design.downconverter.timing import downconverter_latency
from fxmodel.design.rate import keeps_rate, top_timing
from fxmodel.design.sharing import q_layout

# Firmware checks the identifier, so a key that a stored configuration lacks must not change it.
_COUNTED_ONLY_IF_SET = {
    "frame": ("tlast",),
    "estimator": ("block", "track"),
    "widths": ("equaliser", "weight"),
    "downconverter": ("dc_block", "stages", "dc_memory"),
    "equaliser": ("taps",),
    "hardware": ("clocks_per_sample", "lanes"),
}


def identifier(cfg: Config) -> int:
    """32 bits that tell one core's configuration from another's. The link is no part of a core."""
    tables, defaults = to_tables(cfg), to_tables(Config())
    del tables["link"]
    for name, keys in _COUNTED_ONLY_IF_SET.items():
        for key in keys:
            if tables[name].get(key) == defaults[name].get(key):
                tables[name].pop(key, None)
        if not tables[name]:
            del tables[name]
    return zlib.crc32(json.dumps(tables, sort_keys=True).encode())


def summarise(cfg: Config) -> dict[str, Any]:
    design, downconverter = design_for(cfg), downconverter_for(cfg)
    timing, table = top_timing(cfg), design.table
    summary = {
        "identifier": f"0x{identifier(cfg):08x}",
        "method": cfg.estimator.method,
        "rows": design.rows,
        "rom_bits": layout.bits if (layout := q_layout(design)) else 0,
        "cycles_a_frame": timing.period,
        "shortest_frame": timing.shortest_frame,
        "shortest_block": timing.shortest_block,
        "keeps_rate": keeps_rate(cfg),
        "latency": timing.latency,
        "null_depth_db": table.null_depths_db() if table else {},
    }
    if cfg.estimator.track:  # its share of `latency`
        without = top_timing(cfg.replace(estimator={"track": False})).latency
        summary["tracking_latency"] = max(timing.latency - without, 0)
    if downconverter:
        summary["filter_taps"] = len(downconverter.taps)
        summary["downconverter_latency"] = downconverter_latency(downconverter.untunable)
        summary["downconverter_latency_axil"] = downconverter_latency(downconverter)
    return summary
