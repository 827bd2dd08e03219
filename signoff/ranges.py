"""Every node either cannot overflow, or saturates and is counted."""

from fxmodel.config import Config
from fxmodel.design.ranges import ranges
from fxmodel.support.templating import render
from signoff.cache import Cache
from signoff.common import Finding
from signoff.modes import MODES


def overflows(cfg: Config) -> list[str]:
    nodes = ranges(cfg).items()
    return [f"{name} can overflow" for name, node in nodes if not (node.fits or node.counter)]


def run(cfg: Config, _: Cache) -> Finding:
    nodes, everywhere = ranges(cfg), {name for each in MODES.values() for name in ranges(each)}
    faults = [fault for each in (cfg, *MODES.values()) for fault in overflows(each)]
    safe = sum(node.fits for node in nodes.values())
    summary = "; ".join(faults) or (
        f"of this core's {len(nodes)} nodes, {safe} cannot overflow and the rest saturate and are "
        f"counted; the same holds of the {len(everywhere)} nodes of all modes"
    )
    return Finding(not faults, summary, render("ranges.md", ranges=nodes).splitlines())
