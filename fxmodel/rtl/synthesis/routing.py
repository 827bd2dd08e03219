"""Place and route with nextpnr, over several seeds."""

import json
import statistics
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fxmodel.rtl.synthesis.yowasp import run_yowasp

Report = dict[str, Any]

_TIMING_FIRST = ("--placer-heap-timingweight", "35")  # against wire length; the default is 10
NETLIST = "netlist.json"


@dataclass(frozen=True)
class Routing:
    folder: Path  # holds NETLIST
    seeds: Sequence[int]
    jobs: int | None  # seeds at a time
    clock_mhz: float | None  # that the configured rate needs, if there is one

    def timing(self, tool: str, arguments: Sequence[str], retry_under_mhz: float = 0) -> Report:
        """The median Fmax of the seeds, and its critical path.

        A seed that stays under `retry_under_mhz` has a second try, and keeps the better.
        """

        def attempt(seed: int, name: str, *options: str) -> tuple[float, Report]:
            files = ["--report", f"{name}.json", "-l", f"nextpnr-{name}.log"]
            run_yowasp(tool, [*arguments, *options, "--seed", str(seed), *files], self.folder)
            report = self.read(f"{name}.json")
            return round(min(clock["achieved"] for clock in report["fmax"].values()), 1), report

        def route(seed: int) -> tuple[float, Report]:
            first = attempt(seed, str(seed))
            if first[0] >= retry_under_mhz:
                return first
            second = attempt(seed, f"{seed}-again", *_TIMING_FIRST)
            return second if second[0] > first[0] else first

        with ThreadPoolExecutor(self.jobs) as pool:
            runs = list(pool.map(route, self.seeds))
        fmax = statistics.median_low(mhz for mhz, _ in runs)
        return {
            "fmax_mhz": fmax,
            "fmax_mhz_by_seed": [mhz for mhz, _ in runs],
            "critical_path": _critical_path(dict(runs)[fmax]),
        }

    def read(self, name: str) -> Report:
        found: Report = json.loads((self.folder / name).read_text())
        return found

    def replace_netlist(self, netlist: Report) -> None:
        (self.folder / NETLIST).write_text(json.dumps(netlist))


def _critical_path(report: Report) -> Report:
    """Of the slowest clock."""
    clocked = (path for path in report["critical_paths"] if path["from"] == path["to"] != "<async>")
    steps = max((path["path"] for path in clocked), key=lambda p: sum(s["delay"] for s in p))
    routing = sum(step["delay"] for step in steps if step["type"] == "routing")
    return {
        "from": steps[0]["to"]["cell"],
        "to": steps[-1]["to"]["cell"],
        "logic_ns": round(sum(step["delay"] for step in steps) - routing, 2),
        "routing_ns": round(routing, 2),
    }
