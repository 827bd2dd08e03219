"""Whether a configuration keeps up with its input, and what would make it."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import fields

from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.design.timing import Timing, timing_for
from fxmodel.errors import FxmodelError


def top_timing(cfg: Config) -> Timing:
    """Of the core inside the top level that the user builds: the receiver, if there is an IF."""
    return timing_for(design_for(cfg), behind_decimator=cfg.downconverter.if_hz is not None)


def keeps_rate(cfg: Config) -> bool:
    timing = top_timing(cfg)
    return (
        timing.shortest_frame <= cfg.frame.length * timing.clocks
        and timing.shortest_block <= cfg.estimator.block * timing.clocks
    )


def rate_warning(cfg: Config) -> str | None:
    """Why the core will push back, and the cures, the cheapest first."""
    if keeps_rate(cfg):
        return None
    timing = top_timing(cfg)
    what, needs, has = "frame", timing.shortest_frame, cfg.frame.length * timing.clocks
    if timing.shortest_block > cfg.estimator.block * timing.clocks:
        what, needs, has = "block", timing.shortest_block, cfg.estimator.block * timing.clocks
    first, *others = [*_cures(cfg)] or ["a longer frame.data_length, or more training.segments"]
    return (
        f"The core cannot keep up with {describe_rate(cfg)}: it needs {needs:,} clocks a {what} "
        f"and has {has:,}, so tready will fall. Cheapest cure: {first}."
        + "".join(f" Or {cure}." for cure in others)
    )


def describe_rate(cfg: Config) -> str:
    clocks = cfg.hardware.clocks_per_sample
    return "one sample a clock" if clocks == 1 else f"one sample every {clocks} clocks"


def _cures(cfg: Config) -> Iterator[str]:
    """Those that keep the clock and lose nothing come first."""
    design, multipliers = design_for(cfg), top_timing(cfg).sharing.multipliers
    if design.method.in_blocks and (block := _least(cfg, "estimator", "block")):
        yield f"estimator.block = {block}, at no cost in logic"
    if design.table and (lanes := _least(cfg, "hardware", "lanes")):
        more = top_timing(cfg.replace(hardware={"lanes": lanes})).sharing.multipliers - multipliers
        yield f"hardware.lanes = {lanes}, for {more} more multipliers and the same integers"
    if design.table and (rows := _most_rows(cfg)):
        lost = 10 * math.log10(design.rows / rows)
        yield f"training.max_rows = {rows}, which costs about {lost:.1f} dB"
    if clocks := _least(cfg, "hardware", "clocks_per_sample"):
        yield f"hardware.clocks_per_sample = {clocks}, if your clock is that fast"


def _least(cfg: Config, section: str, key: str) -> int | None:
    """The least value of a setting, above its own, that keeps the rate."""
    settings = getattr(cfg, section)
    (allowed,) = (each.metadata["check"].allowed for each in fields(settings) if each.name == key)
    values = range(getattr(settings, key) + 1, allowed.stop)
    found = bisect_left(values, True, key=lambda value: _works(cfg, section, key, value))
    return values[found] if found < len(values) else None


def _most_rows(cfg: Config) -> int:
    rows = range(1, design_for(cfg).rows)
    return bisect_left(rows, True, key=lambda n: not _works(cfg, "training", "max_rows", n))


def _works(cfg: Config, section: str, key: str, value: int) -> bool:
    try:
        return keeps_rate(cfg.replace(**{section: {key: value}}))
    except FxmodelError:
        return False
