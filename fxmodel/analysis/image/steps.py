"""Finds the periods at which the mismatch changes."""

from itertools import pairwise

import numpy as np

from fxmodel.analysis.image.cells import power
from fxmodel.analysis.image.timeline import Timeline, wariness
from fxmodel.words.arithmetic import Codes, Reals

MANY_STEPS = 4  # this many are a mismatch that keeps moving, and the search stops
_CERTAIN = 30  # variances
_SMALLEST = 1e-7  # the image that a step must make


def steps(timeline: Timeline, periods: Codes) -> list[int]:
    """Those of `periods` that begin a new mismatch."""
    found: list[int] = []
    waiting = [periods]
    while waiting and len(found) < MANY_STEPS:
        run = waiting.pop(0)
        if len(run) > 1 and (cuts := _cuts(timeline, run)):
            found += run[cuts].tolist()
            # A step falls inside a period, which would then pass for a mismatch of its own.
            edges = [-1, *cuts, len(run) + 1]
            waiting += [run[first + 1 : stop - 1] for first, stop in pairwise(edges)]
    return sorted(found)


def _cuts(timeline: Timeline, run: Codes) -> list[int]:
    """Round the window that differs most from the rest of the run, if any does."""
    count = len(run)
    windows = [(0, stop) for stop in range(1, count)]
    for length in (1 << np.arange((count - 1).bit_length())).tolist():
        firsts = range(1, count - length, max(length // 2, 1))
        windows += [(first, first + length) for first in firsts]
    scores = _differences(timeline, run, windows)
    if scores.max() < _CERTAIN:
        return []
    first, stop = windows[np.argmax(scores)]
    if first:  # the windows inside the run are coarse, so move each edge to its best place
        stop = (
            first
            + 1
            + int(
                np.argmax(
                    _differences(timeline, run, [(first, n) for n in range(first + 1, count + 1)])
                )
            )
        )
        first = int(np.argmax(_differences(timeline, run, [(n, stop) for n in range(stop)])))
    return [edge for edge in (first, stop) if 0 < edge < count]


def _differences(timeline: Timeline, run: Codes, windows: list[tuple[int, int]]) -> Reals:
    """Like is held against like, since skew gives each frequency and direction its own leak."""
    firsts, stops = np.array(windows).T
    inside, outside = timeline.genuine.split(run, firsts, stops)
    (ours, our_variance, our_faintness), (theirs, variance, faintness) = (
        inside.means(),
        outside.means(),
    )
    pulls = timeline.foreign * np.abs(our_faintness - faintness)
    precisions = 1 / (our_variance + variance + pulls**2)
    whole = precisions.sum(axis=1)
    step, pull = (np.sum(precisions * each, axis=1) / whole for each in (ours - theirs, pulls))
    shorter = np.clip(np.minimum(stops - firsts, len(run) - stops + firsts), 1, None)
    return np.asarray(power(step) / (wariness(shorter) / whole + pull**2 + _SMALLEST / _CERTAIN))
