"""Tries tracking where the output shows that the mismatch moves. No scatter of sums shows that."""

import os
from contextlib import suppress
from pathlib import Path

from fxmodel.analysis.correction.course import Course
from fxmodel.analysis.correction.following import to_follow
from fxmodel.analysis.correction.forecast import forecast
from fxmodel.analysis.correction.run import Run
from fxmodel.analysis.correction.writer import Writer
from fxmodel.analysis.search import Located
from fxmodel.analysis.source import Source
from fxmodel.analysis.tuning.trials import Alternative, Trial
from fxmodel.config import Config
from fxmodel.errors import FxmodelError
from fxmodel.link.metrics import decibels

_WORTH_ITS_LOGIC_DB = 3


def with_tracking(
    source: Source, chosen: Trial, able: list[Trial], rows: list[Alternative], keep_memory: bool
) -> tuple[Config, list[Alternative]]:
    """`able` are the trials that could track. A user who asked for tracking keeps it."""
    own = source.cfg
    if not able:
        return chosen.cfg, rows
    course, untracked_db = _delivered(source.configured(chosen.cfg), chosen.markers)
    if course and course.steps:
        # Blocks alone look ahead. Their length stays, since the steps swamp the trials' scatter.
        block = own.estimator.block
        trial = min(
            able, key=lambda each: (each.cfg.method.trained, each.cfg.estimator.block != block)
        )
        keys = to_follow(source.configured(trial.cfg))
        if keep_memory:
            keys.get("estimator", {}).pop("memory", None)
        with suppress(FxmodelError):  # the configured words cannot track
            cfg = trial.cfg.replace(estimator={"track": own.estimator.track}).replace(**keys)
            _, tracked_db = _delivered(source.configured(cfg), trial.markers)
            if own.estimator.track or tracked_db > untracked_db + _WORTH_ITS_LOGIC_DB:
                settings = {"block": cfg.estimator.block, "memory": cfg.estimator.memory}
                settings |= {key: value for each in keys.values() for key, value in each.items()}
                lagging = [
                    row._replace(
                        rejection_db=min(row.rejection_db, untracked_db), note="lags the mismatch"
                    )
                    for row in rows
                ]
                return cfg, [Alternative(trial.method, settings, tracked_db, "chosen"), *lagging]
    if own.estimator.track and chosen.in_blocks:
        first = rows[0]._replace(settings=rows[0].settings | {"track": True})
        return chosen.cfg.replace(estimator={"track": True}), [first, *rows[1:]]
    return chosen.cfg, rows


def _delivered(source: Source, markers: Located) -> tuple[Course | None, float]:
    """The image rejection from the first step on."""
    with Path(os.devnull).open("wb") as samples, Path(os.devnull).open("w") as log:
        found = forecast(Run(source, markers, True, Writer(samples), log))
    lag = found.course.lag[1] if found.course and found.course.steps else 0
    return found.course, float(decibels(1, max(found.leak, lag)))
