"""What the commands share."""

import json
from argparse import Namespace
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from fxmodel.config import Config
from fxmodel.design.config_file import read_config
from fxmodel.design.downconverter import passband_warnings
from fxmodel.design.rate import describe_rate, rate_warning
from fxmodel.design.summary import summarise


class Outcome(NamedTuple):
    report: dict[str, Any]
    text: str
    passed: bool = True


def configuration(args: Namespace) -> Config:
    return Config() if args.config is None else read_config(args.config, vars(args).get("method"))


def save_report(report: dict[str, Any], path: Path) -> None:
    path.write_text(json.dumps(report, indent=2) + "\n", encoding="utf-8")


def table(header: Sequence[str], rows: Iterable[Sequence[object]], left: int = 0) -> str:
    """Aligned columns. The first `left` are text, and a header may have several lines."""
    height = max(title.count("\n") for title in header)
    titles = [("\n" * (height - title.count("\n")) + title).split("\n") for title in header]
    lines = [*zip(*titles, strict=True), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if n < left else cell.rjust(width)
            for n, (cell, width) in enumerate(zip(line, widths, strict=True))
        ).rstrip()
        for line in lines
    )


def with_margin(interval: dict[str, float]) -> str:
    return f"{interval['mean']:z.3f} +-{interval['high'] - interval['mean']:.3f}"


def describe_core(cfg: Config) -> str:
    core = summarise(cfg)
    parts = [core["method"]]
    if cfg.method.in_blocks:
        parts.append(f"blocks of {cfg.estimator.block}")
    if core["shortest_frame"]:
        parts.append(f"{core['rows']} rows, {core['rom_bits']:,} ROM bits")
        parts.append(f"{core['cycles_a_frame']} cycles a frame")
    lines = [f"Core: {', '.join(parts)}, latency {core['latency']} clocks."]
    if depths := core["null_depth_db"]:
        worst = min(depths, key=depths.get)
        lines.append(f"Q nulls its basis by {depths[worst]:.0f} dB or more (least: {worst}).")
    lines.append(rate_warning(cfg) or f"It keeps up with {describe_rate(cfg)}.")
    return "\n".join([*lines, *passband_warnings(cfg)])
