"""Corrects each capture of a recording, and reports on it."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple, TextIO

import numpy as np

from fxmodel.analysis.correction.advice import advise
from fxmodel.analysis.correction.forecast import Forecast, forecast
from fxmodel.analysis.correction.history import HEADER
from fxmodel.analysis.correction.plots import estimate_figure, spectrum_figure
from fxmodel.analysis.correction.run import Run
from fxmodel.analysis.search import locate
from fxmodel.analysis.source import Source
from fxmodel.errors import FxmodelError
from fxmodel.link.metrics import decibels, image_rejection_db
from fxmodel.recordings.metadata import write_metadata
from fxmodel.reference.estimators import gain_and_phase
from fxmodel.words.arithmetic import Codes

_MOST_ANNOTATIONS = 1000
_OF_EACH_CAPTURE = ("gain_db", "phase_deg", "expected_rejection_db", "flat", "frames", "samples")


class Capture(NamedTuple):
    source: Source
    given: Codes | None  # the trainings' positions, if the user gave them


def correct(
    captures: Sequence[Capture], fixed: bool, folder: Path, max_offset_hz: float | None = None
) -> dict[str, Any]:
    """Write the corrected signal into `folder`. The plots and the report are of the longest."""
    data, longest = folder / "corrected.sigmf-data", max(captures, key=lambda c: c.source.length)
    summaries: list[dict[str, Any]] = []
    trainings: dict[int, int] = {}
    warnings: list[str] = []
    with data.open("wb") as samples, (folder / "frames.csv").open("w", newline="\n") as log:
        print(HEADER, file=log)
        for capture in captures:
            name = capture.source.recording.name if len(captures) > 1 else ""
            try:
                run = _run(capture, fixed, max_offset_hz, samples, log)
            except FxmodelError as error:
                if capture is longest:
                    raise
                warnings.append(f"The output leaves out {name}: {error}.")
                continue
            found = forecast(run)
            figures = _figures(run, found)
            warnings += [f"In {name}: {each}" if name else each for each in advise(run, found)]
            summaries.append(_place(run) | {key: figures[key] for key in _OF_EACH_CAPTURE})
            trainings |= _trainings(run, _MOST_ANNOTATIONS - len(trainings))
            if capture is longest:
                report = figures
                _plot(run, found, report["uncertainty"], folder)
    retunes = {each["start"]: each["centre_hz"] for each in summaries}
    description = f"{longest.source.recording.path.name}, corrected for I/Q imbalance"
    centre_hz = retunes.pop(0)
    write_metadata(data, "cf32_le", description, report["rate_hz"], centre_hz, trainings, retunes)
    return report | {
        "samples": sum(each["samples"] for each in summaries),
        "flat": all(each["flat"] for each in summaries),
        "captures": summaries,
        "warnings": warnings,
    }


def _run(
    capture: Capture, fixed: bool, max_offset_hz: float | None, samples: BinaryIO, log: TextIO
) -> Run:
    """A capture that gives no estimate leaves nothing in the files."""
    source, ends = capture.source, (samples.tell(), log.tell())
    run = Run(source, locate(source, capture.given, max_offset_hz), fixed, samples, log)
    if len(run.history.curve[0]):
        return run
    samples.truncate(samples.seek(ends[0]))
    log.truncate(log.seek(ends[1]))
    causes = ", ".join(f"{n} {why.replace('_', ' ')}" for why, n in run.history.unused.items() if n)
    raise FxmodelError(
        f"no frame of {source.recording.path} gave an estimate ({causes}). The mismatch must be "
        "within about 4 dB and 26 degrees (`fxmodel calibrate` mends a skew that takes it beyond), "
        "the ADC must not clip throughout, and the signal must not be its own mirror image. "
        + "".join(f"{each} " for each in source.survey.warnings)
        + "Check --format, --if, --skip and --positions"
    )


def _figures(run: Run, found: Forecast) -> dict[str, Any]:
    source, offsets = run.source, run.located.offsets_hz
    gain_db, phase_deg = gain_and_phase(found.nu)
    # A leak is half the error of ln(1 - 2 nu), whose parts are the gain and the phase.
    nepers = math.sqrt(2 * found.variance)
    searched = offsets is not None and len(offsets)
    return {
        "method": source.cfg.estimator.method,
        "bit_true": run.fixed,
        "gain_db": float(gain_db),
        "phase_deg": float(phase_deg),
        "uncertainty": {"gain_db": 20 / math.log(10) * nepers, "phase_deg": math.degrees(nepers)},
        "image_rejection_db": float(image_rejection_db(0j, found.nu)),
        "expected_rejection_db": float(decibels(1, found.leak)),
        "limits_db": {
            cause: float(decibels(1, leak)) for cause, leak in found.limits.items() if leak
        },
        "flat": found.flat,
        "image": _measured(found),
        "image_band_db": float(decibels(found.spectra.mirror.sum(), found.spectra.after.sum())),
        "frames": run.history.used,
        "blocks": run.blocks,
        "unused_frames": {"spoilt": run.located.rejected, **run.history.unused},
        "offset_hz": _spread(offsets) if searched else None,
        "clipping": {"recording": source.survey.clipped, **run.saturations},
        "level_gain_db": 20 * math.log10(source.gain),
        "samples": source.length,
        "rate_hz": source.rate_hz,
    }


def _spread(values: Any) -> dict[str, float]:
    return dict(
        zip(("lowest", "median", "highest"), np.quantile(values, [0, 0.5, 1]).tolist(), strict=True)
    )


def _measured(found: Forecast) -> dict[str, list[float]] | None:
    if not (image := found.image):
        return None
    curves = {"before_db": image.before_db, "after_db": image.after_db, "floor_db": image.floor_db}
    rounded = {name: values.round(1).tolist() for name, values in curves.items()}
    return {"cycles": image.cycles.round(5).tolist(), **rounded}


def _place(run: Run) -> dict[str, Any]:
    centre_hz, if_hz = run.source.recording.centre_hz, run.source.cfg.downconverter.if_hz or 0
    return {"start": run.offset, "centre_hz": centre_hz and centre_hz + if_hz}


def _trainings(run: Run, most: int) -> dict[int, int]:
    window, length = run.source.design.window, run.source.length
    starts = map(int, run.located.starts[: most if run.trained else 0])
    return {run.offset + start: min(window, length - start) for start in starts}


def _plot(run: Run, found: Forecast, sigmas: dict[str, float], folder: Path) -> None:
    rate_hz = run.source.rate_hz
    spectrum_figure(found.spectra, found.image, rate_hz).savefig(folder / "spectrum.png")
    estimate_figure(run.history, list(sigmas.values()), rate_hz).savefig(folder / "estimate.png")
