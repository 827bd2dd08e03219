"""Line coverage of the RTL under Verilator, and counted functional bins."""

import json
import re
from collections import Counter, defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

from fxmodel.config import Config
from fxmodel.rtl.sources import rtl_sources
from fxmodel.vectors.store import make_vectors
from fxmodel.verification.verify import Options, verify
from signoff.cache import Cache, files_digest, model_digest
from signoff.common import RTL, Finding, in_parallel
from signoff.modes import MODES

LEAST_COVERED = 0.95
_SIZING_FUNCTION = re.compile(
    r"^ *function automatic [^\n]*\((input integer \w+(, )?)+\);.*?endfunction", re.M | re.S
)
Hits = dict[str, dict[str, int]]


def measure(cfg: Config) -> Hits | str:
    """The hits of each "FILE:LINE:COLUMN:BRANCH" and of each bin, or else the first failure."""
    with TemporaryDirectory(prefix="fxmodel-") as scratch:
        folder = Path(scratch)
        verdict = verify(make_vectors(cfg, 1), "verilator", Options(coverage=True), folder)
        if not verdict.passed:
            return ": ".join(next(iter(verdict.failures.items())))
        points = Counter[str]()
        counts = (folder / "coverage.dat").read_text()
        for keys, hits in re.findall(r"^C '(.*)' (\d+)$", counts, re.M):
            point = dict(entry.split("\x02") for entry in keys.split("\x01") if entry)
            points[":".join([Path(point["f"]).name, point["l"], point["n"], point["o"]])] += int(
                hits
            )
        return {"points": points, "bins": json.loads((folder / "bins.json").read_text())}


def sizing_lines() -> set[str]:
    """Each "FILE:LINE" of the functions that set parameters: they run before any simulation."""
    lines = set()
    for path in RTL:
        text = path.read_text()
        for function in _SIZING_FUNCTION.finditer(text):
            first, last = (text.count("\n", 0, end) + 1 for end in function.span())
            lines |= {f"{path.name}:{line}" for line in range(first, last + 1)}
    return lines


def run(cfg: Config, cache: Cache) -> Finding:
    def measured(each: Config) -> Hits | str:
        inputs = each, rtl_sources(each), files_digest("cocotb_tests/*"), model_digest()
        if not isinstance(found := cache.get(inputs) or measure(each), str):
            cache.put(inputs, found)
        return found

    points, bins, sizing = Counter[str](), Counter[str](), sizing_lines()
    modes = {"this core": cfg} | MODES
    for name, each in zip(modes, in_parallel(measured, [*modes.values()], "Covering"), strict=True):
        if isinstance(each, str):
            return Finding(False, f"a test fails ({name}): {each}")
        for point, hits in each["points"].items():
            if point.rsplit(":", 2)[0] not in sizing:
                points[point] += hits
        bins.update(each["bins"])

    reached = defaultdict(list)
    for point, hits in points.items():
        reached[point.partition(":")[0]].append(hits > 0)
    shares = {path.stem: sum(hit) / len(hit) for path in RTL if (hit := reached[path.name])}
    empty = sorted(name for name, hits in bins.items() if not hits)
    missed = [
        each for each, hits in points.items() if not hits and each.partition(".")[0] in shares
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
        f"- Left out: {len(sizing)} lines of the functions that set parameters.",
        "- Only wiring and assignments, which Verilator does not count: "
        + ", ".join(f"`{path.stem}`" for path in RTL if path.stem not in shares) + ".",
        f"- Each of {len(shifts)} normaliser shifts was hit at least {min(shifts)} times.",
        f"- Hits: {', '.join(others)}.",
    ]  # fmt: skip
    return Finding(min(shares.values()) >= LEAST_COVERED and not empty, summary, details)
