"""Checks our RTL, or an edited copy of it, module by module."""

import os
from dataclasses import dataclass
from pathlib import Path

from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.design.downconverter import downconverter_for
from fxmodel.errors import FxmodelError
from fxmodel.rtl.ports import ports_of
from fxmodel.rtl.sources import HDL, rtl_sources
from fxmodel.support.files import write_files
from fxmodel.support.templating import render
from fxmodel.vectors.store import VectorSet
from fxmodel.verification.simulation import Job, Progress, build_folder, simulate
from fxmodel.verification.verdict import Verdict

_IN_THE_CORE = (
    "pair", "sample_sums", "q_rom", "projection", "frame_sums", "weigher", "moments",
    "normaliser", "square_root", "reciprocal", "solve", "contrast", "block_estimator",
    "compensator", "fifo",
)  # fmt: skip
_AT_THE_PORTS = ("axi_lite", "controls", "receiver_controls", "adc_input")
# Twins are neighbours, so that two workers get one each.
_TOP_LEVELS = ("core", "core_axil", "receiver", "receiver_axil", "receiver_adc")
_MOST_WORKERS = 4


@dataclass(frozen=True)
class Options:
    hdl: Path = HDL
    waves: bool = False
    coverage: bool = False
    blocks: tuple[str, ...] | None = None  # the modules to test; None tests them all
    stop_at_first_failure: bool = False
    timeout: float | None = None
    progress: Progress | None = None


def blocks_of(cfg: Config) -> list[str]:
    """A module comes before those that hold it, so the first failure is nearest the fault."""
    downconverter, sources = downconverter_for(cfg), rtl_sources(cfg)
    inner = [*_IN_THE_CORE, *(downconverter.tests if downconverter else ()), *_AT_THE_PORTS]
    unused = ["square_root"] if design_for(cfg).method.regresses else []
    return [
        name
        for name in (*inner, *_TOP_LEVELS)
        if f"fxmodel_{name}.sv" in sources and name not in unused
    ]


def verify(
    vectors: VectorSet, simulator: str, options: Options | None = None, keep_in: Path | None = None
) -> Verdict:
    """`keep_in` receives the log, the results and any waveform."""
    options = options or Options()
    tested = list(options.blocks or blocks_of(vectors.cfg))
    sources = rtl_sources(vectors.cfg, options.hdl)
    try:
        ports = {name: ports_of(f"fxmodel_{name}", sources) for name in tested}
    except FxmodelError as error:
        if keep_in:
            write_files({"simulation.log": f"{error}\n"}, keep_in)
        return Verdict(simulator, built=False, failures={"build": str(error)})
    sources["fxmodel_bench.sv"] = render("bench.sv", ports=ports)

    # Hiding all but the ports makes the build three times quicker. The bins look further in.
    visibility = "--coverage-line" if options.coverage else "--no-public-flat-rw"
    switches = {
        "COCOTB_MAX_FAILURES": options.stop_at_first_failure,
        "FXMODEL_BINS": options.coverage,
    }
    alone = options.waves or options.coverage or options.stop_at_first_failure
    with build_folder() as folder:
        job = Job(
            simulator,
            sources=write_files(sources, folder),
            modules=[f"cocotb_tests.test_{name}" for name in tested],
            build_args=[visibility] if simulator == "verilator" else [],
            waves=options.waves,
            workers=1 if alone else min(os.cpu_count() or 1, len(tested), _MOST_WORKERS),
            environment={name: "1" for name, chosen in switches.items() if chosen},
            timeout=options.timeout,
        )
        return simulate(job, vectors, folder, keep_in, options.progress)
