"""Line coverage of the hand-written RTL under Verilator, and counted functional bins."""

import json
import re
from collections import Counter, defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from fxmodel.config import Config
from fxmodel.rtl.verify import Options, verify
from fxmodel.vectors.store import make_vectors
from signoff.common import HAND_WRITTEN, Finding, in_parallel, with_every_block

LEAST_COVERED = 0.95


class Measured(NamedTuple):
    passed: bool
    points: Counter[tuple[str, ...]]  # hits by file, line and branch
    bins: dict[str, int]


def measure(cfg: Config) -> Measured:
    with TemporaryDirectory(prefix="fxmodel-") as scratch:
        folder = Path(scratch)
        verdict = verify(make_vectors(cfg, 1), "verilator", Options(coverage=True), folder)
        if not verdict.passed:
            return Measured(False, Counter(), {})
        points: Counter[tuple[str, ...]] = Counter()
        for keys, hits in re.findall(
            r"^C '(.*)' (\d+)$", (folder / "coverage.dat").read_text(), re.M
        ):
            point = dict(entry.split("\x02") for entry in keys.split("\x01") if entry)
            points[Path(point["f"]).name, point["l"], point["n"], point["o"]] += int(hits)
        return Measured(True, points, json.loads((folder / "bins.json").read_text()))


def run(cfg: Config) -> Finding:
    runs = in_parallel(measure, with_every_block(cfg), "Covering")
    if not all(each.passed for each in runs):
        return Finding(False, "the cocotb tests fail; run `fxmodel verify`")
    points: Counter[tuple[str, ...]] = Counter()
    bins: Counter[str] = Counter()
    for each in runs:
        points.update(each.points)
        bins.update(each.bins)

    reached = defaultdict(list)
    for (file, *_), hits in points.items():
        reached[file].append(hits > 0)
    shares = {
        path.stem: sum(hit) / len(hit) for path in HAND_WRITTEN if (hit := reached[path.name])
    }
    empty = sorted(name for name, hits in bins.items() if not hits)
    missed = [
        f"{file}:{line}"
        for (file, line, *_), hits in points.items()
        if not hits and Path(file).stem in shares
    ]
    summary = (
        f"{min(shares.values()):.0%} of lines and branches in the least covered of {len(shares)} "
        f"modules; {len(bins) - len(empty)} of {len(bins)} functional bins hit"
    )
    shifts = [hits for name, hits in bins.items() if name.startswith("normaliser shift")]
    others = [f"{name} {hits:,}" for name, hits in sorted(bins.items()) if "shift" not in name]
    details = [
        f"- Lines not reached: {', '.join(missed) or 'none'}. Bins not hit: "
        f"{', '.join(empty) or 'none'}.",
        "- Only wiring and assignments, which Verilator does not count: "
        + ", ".join(f"`{path.stem}`" for path in HAND_WRITTEN if path.stem not in shares) + ".",
        f"- Each of {len(shifts)} normaliser shifts was hit at least {min(shifts)} times.",
        f"- Hits: {', '.join(others)}.",
    ]  # fmt: skip
    return Finding(min(shares.values()) >= LEAST_COVERED and not empty, summary, details)
