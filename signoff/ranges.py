"""Every node either cannot overflow, or saturates and is counted."""

from fxmodel.config import Config
from fxmodel.design.ranges import ranges
from fxmodel.support.templating import render
from signoff.common import Finding


def run(cfg: Config) -> Finding:
    nodes = ranges(cfg)
    safe = sum(node.fits for node in nodes.values())
    counted = sum(not node.fits and node.counter is not None for node in nodes.values())
    summary = (
        f"of {len(nodes)} nodes, {safe} cannot overflow and {counted} saturate and are counted"
    )
    return Finding(
        safe + counted == len(nodes), summary, render("ranges.md", ranges=nodes).splitlines()
    )
