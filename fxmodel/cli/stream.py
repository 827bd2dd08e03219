"""fxmodel stream"""

import sys
from argparse import Namespace
from io import FileIO

from fxmodel.cli.common import Outcome, configuration
from fxmodel.config.methods import WEIGHTED
from fxmodel.errors import FxmodelError
from fxmodel.pipe import run_pipe
from fxmodel.pipe.halves import Settings
from fxmodel.pipe.status import Display, Status
from fxmodel.recordings.sample_types import TYPE_NAMES, SampleType, find_type

_UNMARKED = (
    "A pipe carries no markers, so frames are taken to lie back to back from the first sample. If "
    f'they do not, set estimator.method = "{WEIGHTED.name}", which needs none.'
)
_MOSTLY_UNCLIPPED = 1000  # one sample in this many may clip without a warning


def run(args: Namespace) -> Outcome:
    source, sink = _standard_streams()
    cfg, stored = configuration(args), _sample_type(args.format)
    settings = Settings(cfg, stored, args.output_format, args.gain, args.bypass)
    display, early = Display(silent=args.json), []
    if cfg.method.trained and not cfg.method.in_blocks and cfg.downconverter.if_hz is not None:
        early.append(_UNMARKED)
        display.note(f"Warning: {_UNMARKED}")
    status, spare = run_pipe(settings, source, sink, display)
    late = _warnings(status, spare, settings)
    text = "\n".join([str(status), *(f"Warning: {warning}" for warning in late)])
    return Outcome(status.report() | {"warnings": early + late}, text)


def _standard_streams() -> tuple[FileIO, FileIO]:
    if not (sys.stdin and sys.stdout):
        raise FxmodelError("standard input or output is closed: connect both to a pipe or a file")
    if sys.stdout.isatty():
        raise FxmodelError(
            "standard output is a terminal, and samples are binary: pipe them into a decoder, or "
            "add > FILE"
        )
    if sys.stdin.isatty():
        raise FxmodelError("standard input is a terminal: pipe a radio into it, or add < FILE")
    return FileIO(0, "r", closefd=False), FileIO(1, "w", closefd=False)


def _sample_type(name: str | None) -> SampleType:
    if name is None:
        raise FxmodelError(f"a pipe does not tell its format: give --format, one of {TYPE_NAMES}")
    if not (stored := find_type(name.strip().lstrip("."))):
        raise FxmodelError(
            f"--format {name!r:.40} is no type of raw samples: use one of {TYPE_NAMES}, or give a "
            "file with a header to `fxmodel correct`"
        )
    return stored


def _warnings(status: Status, spare: int, settings: Settings) -> list[str]:
    stored, found = settings.stored, []
    if spare:
        found.append(
            f"The input ends {spare} byte(s) into a {stored} sample, which is left out: it was "
            "cut off, or has another format."
        )
    elif not status.samples:
        found.append("The input is empty: check that the program before this one started.")
    if status.clipped * _MOSTLY_UNCLIPPED > status.samples:
        found.append(
            f"{status.clipped / status.samples:.1%} of the input is at the rails of {stored}: "
            "lower the radio's gain, or check --format."
        )
    if status.output_clipped * _MOSTLY_UNCLIPPED > status.outputs:
        found.append(
            f"{status.output_clipped / status.outputs:.1%} of the output saturates as "
            f"{settings.output_format}: lower --gain."
        )
    return found
