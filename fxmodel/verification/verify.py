"""Runs the cocotb tests on a vector set, in a build folder that nothing else has used."""

import json
import os
import re
import shutil
import sys
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from xml.etree import ElementTree

from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.design.downconverter import downconverter_for
from fxmodel.rtl.generated.downconverter import tested_blocks
from fxmodel.rtl.sources import BUNDLE, HDL, rtl_sources
from fxmodel.rtl.tools import first_error, run_tool, simulator_environment
from fxmodel.support.files import write_files
from fxmodel.support.templating import render
from fxmodel.vectors.store import VectorSet, write_vectors

MISMATCHES = "mismatches.jsonl"
_KEPT = ("simulation.log", "results.xml", "*.vcd", "*.fst", "coverage.dat", "bins.json")
_INPUT_PORT = re.compile(r"^\s*input\b[^/\n]*?(\w+)\s*(?:,|//|$)", re.M)
# Less than this simulates a receiver five times more slowly.
_QUICK_BUILD = " OPT_FAST=-O1 OPT_GLOBAL=-O1 OPT_SLOW=-O0"

_CORE_BLOCKS = (
    "pair", "sample_sums", "q_rom", "projection", "frame_sums", "weigher", "moments",
    "normaliser", "square_root", "reciprocal", "solve", "compensator", "fifo", "core",
    "axi_lite", "controls", "core_axil",
)  # fmt: skip
_RECEIVER_BLOCKS = ("receiver", "receiver_controls", "receiver_axil")


@dataclass(frozen=True)
class Options:
    hdl: Path = HDL
    waves: bool = False
    coverage: bool = False
    blocks: tuple[str, ...] | None = None  # None tests them all
    stop_at_first_failure: bool = False
    timeout: float | None = None


@dataclass(frozen=True)
class Verdict:
    simulator: str
    built: bool
    tests: int = 0
    failures: dict[str, str] = field(default_factory=dict)
    first_mismatch: dict[str, Any] | None = None

    @property
    def passed(self) -> bool:
        return self.tests > 0 and not self.failures


def blocks_of(cfg: Config) -> list[str]:
    """Inner blocks come before those that hold them, so the first failure is nearest the fault."""
    downconverter, sources = downconverter_for(cfg), rtl_sources(cfg)
    blocks = [
        *_CORE_BLOCKS,
        *(tested_blocks(downconverter) if downconverter else ()),
        *_RECEIVER_BLOCKS,
    ]
    unused = ["square_root"] if design_for(cfg).method.regresses else []
    return [name for name in blocks if f"fxmodel_{name}.sv" in sources and name not in unused]


def verify(
    vectors: VectorSet, simulator: str, options: Options | None = None, keep_in: Path | None = None
) -> Verdict:
    """`keep_in` receives the log, the results and any waveform."""
    options = options or Options()
    env = simulator_environment(simulator)
    env["MAKEFLAGS"] = env.get("MAKEFLAGS", "") + _QUICK_BUILD
    env["PYTHONPATH"] = os.pathsep.join(str(Path(folder).absolute()) for folder in sys.path)
    env["PYTHONWARNINGS"] = "ignore::DeprecationWarning"  # cocotbext-axi still uses cocotb 1 calls
    env["COCOTB_REWRITE_ASSERTION_FILES"] = "cocotb_tests/*.py"  # not NumPy's and SciPy's too
    if options.stop_at_first_failure:
        env["COCOTB_MAX_FAILURES"] = "1"
    if options.coverage:
        env["FXMODEL_BINS"] = "1"
    blocks = list(options.blocks or blocks_of(vectors.cfg))
    sources = rtl_sources(vectors.cfg, options.hdl)
    sources["fxmodel_bench.sv"] = _bench(blocks, sources)
    verilator_args = ["-Wno-fatal", "-Wno-lint", "-Wno-style", "--x-initial", "unique"]
    verilator_args += ["--coverage-line"] if options.coverage else []

    with TemporaryDirectory(prefix="fxmodel-") as scratch:
        folder = Path(scratch)
        write_vectors(vectors, folder / "vectors")
        job = {
            "simulator": simulator,
            "bundle": str(BUNDLE),
            "sources": write_files(sources, folder),
            "build_args": verilator_args if simulator == "verilator" else [],
            "modules": [f"cocotb_tests.test_{name}" for name in blocks],
            "waves": options.waves,
            "seed": vectors.seed,
        }
        write_files({"job.json": json.dumps(job)}, folder)
        command = [sys.executable, "-m", "fxmodel.verification.cocotb_job"]
        finished, log = run_tool(command, folder, env, options.timeout)
        log = log.replace(f"{folder.resolve()}{os.sep}", "")
        write_files({"simulation.log": log}, folder)
        if keep_in:
            keep_in.mkdir(parents=True, exist_ok=True)
            for path in (path for pattern in _KEPT for path in folder.glob(pattern)):
                shutil.copy(path, keep_in)
        return _verdict(simulator, folder, None if finished else first_error(log))


def _bench(blocks: list[str], sources: dict[str, str]) -> str:
    inputs = {name: _INPUT_PORT.findall(sources.get(f"fxmodel_{name}.sv", "")) for name in blocks}
    return render("bench.sv", inputs=inputs)


def _verdict(simulator: str, folder: Path, crash: str | None) -> Verdict:
    if not (folder / "built").exists():
        return Verdict(simulator, built=False, failures={"build": crash or "no output"})
    try:
        cases = list(ElementTree.parse(folder / "results.xml").iter("testcase"))
    except (OSError, ElementTree.ParseError):
        cases = []
    ran = [case for case in cases if case.find("skipped") is None]
    failures = {
        f"{case.get('classname', '').rpartition('.')[2]}.{case.get('name')}": (
            (failure.get("message") or failure.get("type") or "failed").splitlines()[0]
        )
        for case in ran
        for failure in (*case.iter("failure"), *case.iter("error"))
    }
    if not failures and (crash or not ran):
        failures["simulation"] = crash or "no test ran"
    mismatch = None
    if (folder / MISMATCHES).exists():
        mismatch = json.loads((folder / MISMATCHES).read_text(encoding="utf-8").splitlines()[0])
    return Verdict(simulator, True, len(ran), failures, mismatch)
