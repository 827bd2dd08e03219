"""What the parts of the sign-off share."""

import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple, TypeVar

from fxmodel.config import Config
from fxmodel.design import fixed_design_for
from fxmodel.design.frontend import frontend_for
from fxmodel.errors import FxmodelError
from fxmodel.rtl.sources import HDL, rtl_sources
from fxmodel.rtl.tools import first_error, run_tool, simulator_environment
from fxmodel.studies.workers import usable_cores
from fxmodel.support.files import write_files
from fxmodel.support.progress import progress_bar

T = TypeVar("T")
R = TypeVar("R")

HAND_WRITTEN = sorted(
    path for path in HDL.rglob("*.sv") if path.parent.name not in ("registers", "testbench")
)


class Finding(NamedTuple):
    passed: bool
    summary: str
    details: Sequence[str] = ()


def in_parallel(function: Callable[[T], R], items: Sequence[T], label: str) -> list[R]:
    """Threads are enough: the work is done by the tools that they start."""
    results = []
    with ThreadPoolExecutor(usable_cores()) as pool, progress_bar(label, len(items), "runs") as bar:
        for result in pool.map(function, items):
            results.append(result)
            bar.update()
    return results


def with_every_block(cfg: Config) -> list[Config]:
    """The configuration, then variants that hold the RTL which it leaves out."""
    receiver = {"rate_hz": 1e6, "if_hz": 0.23e6, "decimate": 3, "passband": 0.5, "stopband_db": 60}
    chained = cfg if frontend_for(cfg) else cfg.replace(downconverter=receiver)
    others = [
        each for each in ("subspace", "least-squares", "blind") if each != cfg.estimator.method
    ]
    variants = [
        cfg.replace(estimator={"method": others[0]}),
        chained.replace(estimator={"method": others[1]}),
    ]
    return [fixed_design_for(each).cfg for each in (cfg, *variants)]


def build_with_verilator(
    cfg: Config, bench: Path, folder: Path, options: Sequence[str] = ()
) -> Path:
    """Compile a plain testbench, and return the program."""
    sources = write_files(rtl_sources(cfg) | {bench.name: bench.read_text()}, folder)
    command = ["verilator", "--binary", "-O3", "-CFLAGS", "-std=c++20"]
    command += ["-MAKEFLAGS", "OPT_FAST=-O2"]
    command += ["--top-module", bench.stem, "-o", "bench", *options, *sources]
    built, log = run_tool(command, folder, simulator_environment("verilator"))
    if not built:
        print(log, file=sys.stderr)
        raise FxmodelError(f"{bench.name} does not build: {first_error(log)}")
    return folder / "obj_dir/bench"
