"""The figures of one capture's correction."""

import math
from typing import Any

import numpy as np

from fxmodel.analysis.correction.course import Course
from fxmodel.analysis.correction.forecast import Forecast
from fxmodel.analysis.correction.run import Run
from fxmodel.analysis.image import Image
from fxmodel.link.metrics import decibels, image_rejection_db
from fxmodel.reference.estimators import gain_and_phase

_MOST_POINTS = 128


def figures(run: Run, found: Forecast) -> dict[str, Any]:
    source, offsets, known = run.source, run.located.offsets_hz, found.beyond or found
    gain_db, phase_deg = gain_and_phase(known.nu)
    searched = offsets is not None and len(offsets)
    return {
        "method": source.cfg.estimator.method,
        "bit_true": run.fixed,
        "gain_db": float(gain_db),
        "phase_deg": float(phase_deg),
        "in_range": not found.beyond,
        "made_worse": bool(found.course and found.course.harm),
        "uncertainty": sigmas(known.variance),
        "image_rejection_db": float(image_rejection_db(0j, known.nu)),
        "expected_rejection_db": float(decibels(1, found.leak)),
        "limits_db": {
            cause: float(decibels(1, leak)) for cause, leak in found.limits.items() if leak
        },
        "flat": found.flat,
        "image": found.image and _across_the_band(found.image),
        "image_over_time": found.course and _over_time(found.course),
        "image_band_db": float(decibels(found.spectra.mirror.sum(), found.spectra.after.sum())),
        "frames": run.history.used,
        "blocks": run.blocks,
        "restarts": run.history.restarts,
        "unused_frames": {"spoilt": run.located.rejected, **run.history.unused},
        "offset_hz": _spread(offsets) if searched else None,
        "clipping": {"recording": source.survey.clipped, **run.saturations},
        "level_gain_db": 20 * math.log10(source.gain),
        "samples": source.length,
        "rate_hz": source.rate_hz,
    }


def sigmas(variance: float) -> dict[str, float]:
    # A leak is half the error of ln(1 - 2 nu), whose parts are the gain and the phase.
    nepers = math.sqrt(2 * variance)
    return {"gain_db": 20 / math.log(10) * nepers, "phase_deg": math.degrees(nepers)}


def _spread(values: Any) -> dict[str, float]:
    return dict(
        zip(("lowest", "median", "highest"), np.quantile(values, [0, 0.5, 1]).tolist(), strict=True)
    )


def _across_the_band(image: Image) -> dict[str, list[float]]:
    levels = _levels(image.before_db, image.after_db, image.floor_db)
    return {"cycles": image.cycles.round(5).tolist(), **levels}


def _over_time(course: Course) -> dict[str, list[float]] | None:
    """Positions are in output samples. Periods of noise alone show nothing, and are left out."""
    periods = course.lively(np.arange(len(course.starts)))
    together = -(-len(periods) // _MOST_POINTS)
    before, _, _ = course.before.images(periods, together, course.proved)
    after, floor, sources = course.after.images(periods, together, course.proved)
    runs = np.arange(len(after)) * len(periods) // len(after)
    middles, shown = (
        course.starts[periods[runs + (together - 1) // 2]] + course.period // 2,
        sources > 0,
    )
    levels = _levels(*(decibels(1, each[shown]) for each in (before, after, floor)))
    return {"position": middles[shown].tolist(), **levels} if shown.any() else None


def _levels(*curves: Any) -> dict[str, list[float]]:
    names = ("before_db", "after_db", "floor_db")
    return {name: curve.round(1).tolist() for name, curve in zip(names, curves, strict=True)}
