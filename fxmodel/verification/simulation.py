"""Runs cocotb tests in a build folder that nothing else has used, and watches them run."""

import json
import os
import re
import shutil
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fxmodel.rtl.sources import BUNDLE
from fxmodel.rtl.tools import first_error, run_tool, simulator_environment
from fxmodel.support.files import write_files
from fxmodel.vectors.store import VectorSet, write_vectors
from fxmodel.verification.verdict import Verdict, merge_results, read_verdict

HEARTBEAT = "alive"  # the tests touch this file as their clock advances
_KEPT = ("simulation.log", "results.xml", "dump.vcd", "*.fst", "*.ghw", "coverage.dat", "bins.json")
_TEST_STARTS = re.compile(r"\brunning \w+\.(?:test_|own\.)(\S+) \((\d+)/(\d+)\)")
_VERILATOR = (
    "-Wno-fatal", "-Wno-lint", "-Wno-style", "--x-initial", "unique", "--no-timing", "--no-MMD",
)  # fmt: skip
# The design as one C++ file compiles in a third of the time. With -O0 it runs five times slower.
# Of Verilator's own files, only the one that every clock goes through is worth optimising.
_QUICK_BUILD = (
    " VM_PARALLEL_BUILDS=0 OPT_FAST=-O1 OPT_GLOBAL=$$($$@_opt) verilated_vpi.o_opt=-Og"
    # The design takes longest, so it starts first. What a makefile needs is made before all else.
    " --eval=default:Vtop__ALL.o --eval=Vtop.mk:|Vtop__ALL.cpp"
)
# With every signal visible, the table of their names is too long to optimise.
_VISIBLE_BUILD = " VM_PARALLEL_BUILDS=1 OPT_FAST=-O1 OPT_GLOBAL=-O1 OPT_SLOW=-O0"

Progress = Callable[[str], None]  # is told every second what is going on


@dataclass(frozen=True)
class Job:
    simulator: str
    sources: list[str]  # absolute, or in the build folder
    modules: list[str]  # of tests, which the workers take in turn
    top: str = "fxmodel_bench"
    build_args: Sequence[str] = ()
    test_args: Sequence[str] = ()
    plusargs: Sequence[str] = ()
    waves: bool = False
    workers: int = 1
    environment: dict[str, str] = field(default_factory=dict)
    own: dict[str, Any] | None = None  # what the tests must know of a user's module
    timeout: float | None = None  # seconds, as is the next
    longest_silence: float = 600


@contextmanager
def build_folder() -> Iterator[Path]:
    with TemporaryDirectory(prefix="fxmodel-") as scratch:
        yield Path(scratch).resolve()


def simulate(
    job: Job, vectors: VectorSet, folder: Path, keep_in: Path | None, progress: Progress | None
) -> Verdict:
    """`keep_in` receives the log, the results and any waveform."""
    env = simulator_environment(job.simulator) | job.environment
    build = _VISIBLE_BUILD if "--coverage-line" in job.build_args else _QUICK_BUILD
    env["MAKEFLAGS"] = env.get("MAKEFLAGS", "") + build
    env["PYTHONPATH"] = os.pathsep.join(str(Path(each).absolute()) for each in sys.path)
    env["COCOTB_REWRITE_ASSERTION_FILES"] = "cocotb_tests/test_*.py"  # not NumPy's and SciPy's too
    env["PYTHONWARNINGS"] = "ignore::DeprecationWarning"  # cocotbext-axi still uses cocotb 1 calls
    env["COCOTB_ANSI_OUTPUT"] = "0"
    described = asdict(job) | {"bundle": str(BUNDLE), "seed": vectors.seed}
    if job.simulator == "verilator":
        described["build_args"] = [*_VERILATOR, *job.build_args]
    write_vectors(vectors, folder / "vectors")
    write_files({"job.json": json.dumps(described)}, folder)

    def watch() -> str | None:
        if progress:
            progress(_state(folder))
        return _hung(folder, job.longest_silence)

    command = [sys.executable, "-m", "fxmodel.verification.cocotb_job"]
    finished, output = run_tool(command, folder, env, job.timeout, watch)
    logs = [log.replace(f"{folder}{os.sep}", "") for log in (output, *_logs(folder))]
    write_files({"simulation.log": "".join(logs)}, folder)
    merge_results(folder, job.modules)
    if keep_in:
        keep_in.mkdir(parents=True, exist_ok=True)
        for path in (path for pattern in _KEPT for path in folder.glob(pattern)):
            shutil.copy(path, keep_in)
    if not (folder / "built").exists():
        return Verdict(job.simulator, built=False, failures={"build": first_error(logs[0])})
    return read_verdict(job.simulator, folder, None if finished else first_error("".join(logs)))


def _logs(folder: Path) -> list[str]:
    return [path.read_text("utf-8", "replace") for path in sorted(folder.glob("worker-*.log"))]


def _state(folder: Path) -> str:
    started = [_TEST_STARTS.findall(log) for log in _logs(folder)]
    if not (started and all(started)):
        return "starting the tests" if started else "building"
    total, latest = sum(int(each[0][2]) for each in started), [each[-1] for each in started]
    begun, running = sum(int(n) for _, n, _ in latest), ", ".join(name for name, *_ in latest)
    return f"test {begun} of {total}: {running}"


def _hung(folder: Path, limit: float) -> str | None:
    """A loop with no delay in it stops the clock, so no test can time out by itself."""
    signs = [path.stat().st_mtime for name in ("built", HEARTBEAT) for path in folder.glob(name)]
    if not signs or time.time() - max(signs) < limit:
        return None
    return (
        f"timed out, since the clock stood still for {limit:.0f} s: "
        "look for a combinational loop, or a loop that never ends"
    )
