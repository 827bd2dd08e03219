"""What the parts of the sign-off share."""

import re
import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple, TypeVar

from fxmodel.config import Config
from fxmodel.errors import FxmodelError
from fxmodel.rtl.sources import HDL, TESTBENCH, rtl_sources
from fxmodel.rtl.tools import first_error, run_tool, simulator_environment
from fxmodel.studies.workers import usable_cores
from fxmodel.support.files import write_files
from fxmodel.support.progress import progress_bar

T = TypeVar("T")
R = TypeVar("R")

RTL = sorted(path for path in HDL.rglob("*.sv") if path != TESTBENCH)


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


def reached_from(modules: Iterable[str], sources: dict[str, str]) -> dict[str, str]:
    """The sources of these modules and of all that they name, in compile order."""
    waiting, found = set(modules), set()
    while waiting:
        found.add(module := waiting.pop())
        code = re.sub("//.*", "", sources.get(f"{module}.sv", ""))
        waiting |= set(re.findall(r"\bfxmodel_\w+", code)) - found
    return {name: text for name, text in sources.items() if Path(name).stem in found}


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
