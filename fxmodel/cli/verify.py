import sys
import time
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path
from typing import Any

from fxmodel.cli.common import Outcome, configuration, table
from fxmodel.design.rate import rate_warning
from fxmodel.design.summary import identifier
from fxmodel.errors import FxmodelError
from fxmodel.rtl.sources import HDL, rtl_sources
from fxmodel.rtl.tools import simulator_environment
from fxmodel.support.files import output_folder
from fxmodel.vectors.store import VectorSet, make_vectors, read_vectors
from fxmodel.verification.parts import UNITS
from fxmodel.verification.user_module import Request, verify_module
from fxmodel.verification.user_sources import listed_files, simulator_for
from fxmodel.verification.verdict import Verdict
from fxmodel.verification.verify import Options, verify

_BAR = 30  # characters


class _Progress:
    """A line every few seconds, which reads as well in a log as on a terminal."""

    def __init__(self, what: str, simulator: str) -> None:
        simulator_environment(simulator)  # refuse before announcing the run
        print(f"Building and simulating {what} on {simulator}...", file=sys.stderr)
        self._start = self._shown = time.monotonic()

    def __call__(self, state: str) -> None:
        if time.monotonic() - self._shown >= 3:
            self._shown = time.monotonic()
            print(f"{self._shown - self._start:5.0f} s  {state}", file=sys.stderr)


def run(args: Namespace) -> Outcome:
    if args.part:
        return _own_module(args)
    for option in ("top", "sources", "port", "tolerance"):
        if vars(args)[option] is not None:
            raise FxmodelError(f"--{option} is for your own module: add --as PART")
    if args.sim == "ghdl":
        raise FxmodelError("our RTL is SystemVerilog: use --sim icarus or --sim verilator")
    vectors, hdl = _vectors(args), args.hdl or HDL
    rtl_sources(vectors.cfg, hdl)  # refuse before announcing the run
    with output_folder(args.out, args.force) as folder:
        return verified(vectors, args, folder, hdl, args.waves)


def verified(
    vectors: VectorSet, args: Namespace, folder: Path, hdl: Path = HDL, waves: bool = False
) -> Outcome:
    simulator = args.sim or "verilator"
    options = Options(hdl, waves, progress=_Progress("the RTL", simulator))
    verdict = verify(vectors, simulator, options, folder / simulator)
    cases = f"{len(vectors.cases)} case{'s' * (len(vectors.cases) > 1)}"
    success = f"{verdict.tests} tests on {cases}, no mismatching bit"
    return _outcome(verdict, success, rate_warning(vectors.cfg), folder, args.out)


def _own_module(args: Namespace) -> Outcome:
    if args.hdl:
        raise FxmodelError("--hdl is for a copy of our RTL: give your own files to --sources")
    if not (args.top and args.sources):
        raise FxmodelError(
            f"--as needs --top MODULE and --sources FILE; `fxmodel stub --as {args.part}` prints "
            "a module to start from"
        )
    files, tolerance = listed_files(args.sources), args.tolerance or 0
    simulator, vectors = simulator_for(files, args.sim), _vectors(args)
    request = Request(args.part, args.top, files, args.port or (), tolerance, args.waves)
    with output_folder(args.out, args.force) as folder:
        progress = _Progress(args.top, simulator)
        verdict = verify_module(vectors, simulator, request, folder / simulator, progress)
        exact = not (verdict.error and verdict.error["largest"])
        match = "with no mismatching bit" if exact else f"to within {tolerance} step(s)"
        success = f"{args.top} matches the {args.part} in {verdict.tests} tests, {match}"
        warning = None if args.part in UNITS else rate_warning(vectors.cfg)
        outcome = _outcome(verdict, success, warning, folder, args.out)
    about = {"part": args.part, "top": args.top, "tolerance": tolerance}
    return outcome._replace(report=outcome.report | about)


def _outcome(
    verdict: Verdict, success: str, warning: str | None, folder: Path, out: Path
) -> Outcome:
    name = verdict.simulator
    log, kept = out / name / "simulation.log", sorted((folder / name).iterdir())
    waves = [
        str(out / name / path.name) for path in kept if path.suffix in (".vcd", ".fst", ".ghw")
    ]
    failed = f"{len(verdict.failures)} of {verdict.tests} tests" if verdict.tests else "no test ran"
    lines = [f"PASS on {name}: {success}." if verdict.passed else f"FAIL on {name}: {failed}."]
    lines += [f"  {test}: {cause}" for test, cause in verdict.failures.items()]
    if verdict.error and verdict.error["largest"]:
        lines += _errors(verdict.error, verdict.sir_db)
    lines += [*verdict.notes, *filter(None, [warning])]
    lines += [f"Log: {log}"] * (not verdict.passed) + [f"Waveform: {path}" for path in waves]
    report = {"passed": verdict.passed, **asdict(verdict), "log": str(log), "waves": waves}
    return Outcome(report, "\n".join(lines), verdict.passed)


def _errors(error: dict[str, Any], sir: dict[str, float] | None) -> list[str]:
    counts = error["histogram"]
    rows = [(steps, f"{count:,}") for steps, count in counts.items()]
    bars = ["", *("#" * -(-_BAR * count // max(counts.values())) for count in counts.values())]
    histogram = zip(table(["error", "values"], rows).splitlines(), bars, strict=True)
    lines = [
        f"Error (HDL less model) over {error['values']:,} values, in steps of the last bit: "
        f"mean {error['mean']:+.4g}, largest {error['largest']:,}. Histogram:",
        *(f"  {row}  {bar}".rstrip() for row, bar in histogram),
    ]
    if sir:
        lines.append(
            f"SIR on the configured link: this HDL loses {sir['loss']:.3f} dB against float's "
            f"{sir['float']:.2f} dB, and the model loses {sir['float'] - sir['model']:.3f} dB."
        )
    return lines


def _vectors(args: Namespace) -> VectorSet:
    cfg = configuration(args)
    if args.vectors is None:
        return make_vectors(cfg, 1 if args.seed is None else args.seed)
    vectors = read_vectors(args.vectors)
    if args.seed not in (None, vectors.seed):
        raise FxmodelError(f"the vectors in {args.vectors} have seed {vectors.seed}: drop --seed")
    # `vectors --recording` takes the down-converter from its options, not from the file.
    if cfg.downconverter.if_hz is None:
        cfg = cfg.replace(downconverter=vars(vectors.cfg.downconverter))
    if args.config and identifier(cfg) != identifier(vectors.cfg):
        raise FxmodelError(
            f"the vectors in {args.vectors} were made for another core than {args.config}: "
            "drop --config, or write them again with it"
        )
    return vectors
