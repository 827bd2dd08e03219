import sys
import time
from argparse import Namespace
from dataclasses import asdict, replace
from pathlib import Path

from fxmodel.cli.common import Outcome, configuration
from fxmodel.design.rate import rate_warning
from fxmodel.design.summary import identifier
from fxmodel.errors import FxmodelError
from fxmodel.rtl.sources import HDL, rtl_sources
from fxmodel.rtl.tools import simulator_environment
from fxmodel.support.files import output_folder
from fxmodel.vectors.store import VectorSet, make_vectors, read_vectors
from fxmodel.verification.verify import Options, verify


class _Progress:
    """A line every few seconds, which reads as well in a log as on a terminal."""

    def __init__(self) -> None:
        self._shown = time.monotonic()

    def __call__(self, begun: int, total: int, running: str) -> None:
        if time.monotonic() - self._shown >= 3:
            self._shown = time.monotonic()
            print(f"  test {begun} of {total}: {running}", file=sys.stderr)


def run(args: Namespace) -> Outcome:
    vectors = _vectors(args)
    options = Options(hdl=args.hdl or HDL, waves=args.waves)
    rtl_sources(vectors.cfg, options.hdl)  # refuse before announcing the run
    with output_folder(args.out, args.force) as folder:
        return verified(vectors, options, args, folder)


def verified(vectors: VectorSet, options: Options, args: Namespace, folder: Path) -> Outcome:
    simulator_environment(args.sim)
    print(f"Building and simulating the RTL on {args.sim}...", file=sys.stderr)
    verdict = verify(vectors, args.sim, replace(options, progress=_Progress()), folder / args.sim)
    log = args.out / args.sim / "simulation.log"
    waves = [str(args.out / path.relative_to(folder)) for path in _waves(folder / args.sim)]
    report = {"passed": verdict.passed, **asdict(verdict), "log": str(log), "waves": waves}

    if verdict.passed:
        cases = len(vectors.cases)
        lines = [
            f"PASS on {args.sim}: {verdict.tests} tests on {cases} case(s), no mismatching bit."
        ]
    else:
        failed = (
            f"{len(verdict.failures)} of {verdict.tests} tests" if verdict.tests else "no test ran"
        )
        lines = [f"FAIL on {args.sim}: {failed}."]
        lines += [f"  {test}: {cause}" for test, cause in verdict.failures.items()]
        lines.append(f"Log: {log}")
    if slow := rate_warning(vectors.cfg):
        lines.append(slow)
    lines += [f"Waveform: {path}" for path in waves]
    return Outcome(report, "\n".join(lines), verdict.passed)


def _waves(folder: Path) -> list[Path]:
    return [path for path in folder.iterdir() if path.suffix in (".vcd", ".fst")]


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
