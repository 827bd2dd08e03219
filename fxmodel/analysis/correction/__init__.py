"""Corrects each capture of a recording, and reports on it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fxmodel.analysis.correction.advice import advise, why_no_estimate
from fxmodel.analysis.correction.forecast import Forecast, forecast
from fxmodel.analysis.correction.history import HEADER
from fxmodel.analysis.correction.plots import AgainstTime, draw_estimate, draw_spectrum
from fxmodel.analysis.correction.report import figures, sigmas
from fxmodel.analysis.correction.run import Run
from fxmodel.analysis.correction.writer import Writer
from fxmodel.analysis.search import locate
from fxmodel.analysis.source import Source
from fxmodel.errors import FxmodelError
from fxmodel.recordings.metadata import sigmf_datatype, write_metadata
from fxmodel.recordings.output import Encoder
from fxmodel.support.sideline import Sideline
from fxmodel.words.arithmetic import Codes

_MOST_ANNOTATIONS = 1000
_OF_EACH_CAPTURE = ("gain_db", "phase_deg", "expected_rejection_db", "flat", "frames", "samples")


class Capture(NamedTuple):
    source: Source
    given: Codes | None  # the trainings' positions, if the user gave them


class Options(NamedTuple):
    fixed: bool
    encoder: Encoder
    max_offset_hz: float | None


def correct(
    captures: Sequence[Capture], options: Options, folder: Path, plotter: Sideline
) -> dict[str, Any]:
    """Write the corrected signal into `folder`. The plots and the report are of the longest."""
    data, longest = folder / "corrected.sigmf-data", max(captures, key=lambda c: c.source.length)
    summaries: list[dict[str, Any]] = []
    trainings: dict[int, int] = {}
    warnings: list[str] = []
    with data.open("wb") as samples, (folder / "frames.csv").open("w", newline="\n") as log:
        print(HEADER, file=log)
        writer = Writer(samples, options.encoder)
        for source, given in captures:
            name = source.recording.name if len(captures) > 1 else ""
            written, logged = writer.samples, log.tell()
            try:
                located = locate(source, given, options.max_offset_hz)
                run = Run(source, located, options.fixed, writer, log)
                found = _judged(run)
            except FxmodelError as error:
                if source is longest.source:
                    raise
                writer.keep_only(written)
                log.truncate(log.seek(logged))
                warnings.append(f"The output leaves out {name}: {error}.")
                continue
            own = figures(run, found)
            if source is longest.source:
                report = own
                _plot(run, found, report, folder, plotter)
            warnings += [f"In {name}: {each}" if name else each for each in advise(run, found)]
            summaries.append(_place(run) | {key: own[key] for key in _OF_EACH_CAPTURE})
            trainings |= _trainings(run, _MOST_ANNOTATIONS - len(trainings))
    retunes = {each["start"]: each["centre_hz"] for each in summaries}
    description = f"{longest.source.recording.path.name}, corrected for I/Q imbalance"
    centre_hz, datatype = retunes.pop(0), sigmf_datatype(options.encoder.type)
    write_metadata(data, datatype, description, report["rate_hz"], centre_hz, trainings, retunes)
    return report | {
        "samples": sum(each["samples"] for each in summaries),
        "flat": all(each["flat"] for each in summaries),
        "captures": summaries,
        "warnings": [*warnings, *writer.warnings()],
    }


def _judged(run: Run) -> Forecast:
    """A run with no estimate is refused, unless the mismatch itself can be told."""
    found = forecast(run)
    if len(run.history.curve[0]) or found.beyond:
        return found
    causes = ", ".join(f"{n} {why.replace('_', ' ')}" for why, n in run.history.unused.items() if n)
    raise FxmodelError(
        f"no frame of {run.source.recording.path} gave an estimate ({causes}). "
        + "".join(f"{each} " for each in run.source.survey.warnings)
        + why_no_estimate(run, found)
    )


def _place(run: Run) -> dict[str, Any]:
    centre_hz, if_hz = run.source.recording.centre_hz, run.source.cfg.downconverter.if_hz or 0
    return {"start": run.offset, "centre_hz": centre_hz and centre_hz + if_hz}


def _trainings(run: Run, most: int) -> dict[int, int]:
    window, length = run.source.design.window, run.source.length
    starts = map(int, run.located.starts[: most if run.trained else 0])
    return {run.offset + start: min(window, length - start) for start in starts}


def _plot(
    run: Run, found: Forecast, report: dict[str, Any], folder: Path, plotter: Sideline
) -> None:
    source, (positions, nu) = run.source, run.history.curve
    if not len(nu):
        positions, nu = np.zeros(1, int), np.array([found.nu])
    spread = list(sigmas(found.variance).values())
    in_time = AgainstTime(positions, nu, spread, source.length, report["image_over_time"])
    plotter.do(draw_estimate, in_time, source.rate_hz, folder / "estimate.png")
    plotter.do(draw_spectrum, found.spectra, found.image, source.rate_hz, folder / "spectrum.png")
