"""Searches for the Q that estimates best from some of a recording's trainings.

Building a real Q takes too long to try hundreds. Its sparsest rows span what the nulled vectors
leave of each segment's last samples, so a projection there stands in for it.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from fxmodel.analysis.image.uncertainty import Uncertainty
from fxmodel.config import Config
from fxmodel.config.sections import MAX_MEMORY, Training
from fxmodel.design.sharing import sample_clocks
from fxmodel.reference.estimators import second_moments
from fxmodel.training.nulling import sequence
from fxmodel.words.arithmetic import Codes, Flags, Signal

_TRIED: dict[str, Sequence[Any]] = {
    "taps": (1, 2, 3, 4, 6, 9, 12, 16, 24, 32),
    "slopes": range(5),
    "dc": (False, True),
}
_MOST_VECTORS = 128
_SHORTEST_SEGMENT = 4
_SHORTEST_ROW = 8  # entries; the frame sums need that long
_DEPENDENT = 1e-6
# A Q that needs fewer clocks, and so a smaller ROM, is worth this much more variance.
_CHEAP = 1.12
# With this many trainings, their scatter is trusted as much as theory.
_EVEN_TRUST = 16


class _Shape(NamedTuple):
    """The keys of [training] that shape Q."""

    segments: int
    taps: int
    slopes: int
    dc: bool = False
    max_rows: int | None = None


class _Scored(NamedTuple):
    variance: float
    words: int  # of the ROM
    shape: _Shape


def best_qs(cfg: Config, windows: Signal, count: int) -> list[Training]:
    """The best for each number of segments, best first. `windows` is (d and g, frames, samples)."""
    score = cache(partial(_score, cfg, sequence(cfg.frame, cfg.training), windows))
    winners = [
        _descend(segments, score, cfg.training)
        for segments in _segment_counts(cfg.frame.training_length)
    ]
    ranked = sorted((each for each in winners if each.words), key=lambda each: each.variance)
    return [replace(cfg.training, **each.shape._asdict()) for each in ranked[:count]]


def _descend(segments: int, score: Callable[[_Shape], _Scored], own: Training) -> _Scored:
    """Improve one key at a time, then take the smallest Q that is nearly as good.

    It starts from a coarse grid, since taps gain nothing while an offset leaks, and vice versa.
    """
    tried = [_Shape(segments, taps, slopes) for taps in (1, 3, 6, 16) for slopes in (0, 2, 4)]
    before, best = None, min(tried, key=lambda each: score(each).variance)
    while best != before:
        before = best
        for key, values in _TRIED.items():
            tried += [best._replace(**{key: value}) for value in (*values, getattr(own, key))]
            best = min(tried, key=lambda each: score(each).variance)
    good = (each for each in map(score, tried) if each.variance <= _CHEAP * score(best).variance)
    return min(good, key=lambda each: (each.words, each.variance))


def _segment_counts(length: int) -> list[int]:
    """Divisors of the length, each at least half as large again as the last."""
    counts = [1]
    for count in range(2, length // _SHORTEST_SEGMENT + 1):
        if length % count == 0 and count >= 1.5 * counts[-1]:
            counts.append(count)
    return counts


def _score(cfg: Config, pilots: Signal, windows: Signal, shape: _Shape) -> _Scored:
    """With as many rows as the hardware has clocks for in a frame."""
    size = len(pilots) // shape.segments
    useless = _Scored(math.inf, 0, shape)
    if shape.taps * (shape.slopes + 1) > min(_MOST_VECTORS, 2 * size):
        return useless
    vectors, usable = _nulled_vectors(pilots, shape)
    ranks = np.count_nonzero(np.linalg.svd(vectors, compute_uv=False) > _DEPENDENT, axis=1)
    longest, words = _longest_row(cfg, ranks, usable.sum(axis=1))
    read = usable & (np.cumsum(usable[:, ::-1], axis=1)[:, ::-1] <= longest)
    read &= (read.sum(axis=1) > ranks)[:, None]
    rows = int(np.maximum(read.sum(axis=1) - ranks, 0).sum())
    if not rows:
        return useless

    columns = np.flatnonzero(read.any(axis=0))
    read = read[:, columns, None]
    span = np.linalg.svd(vectors[:, columns] * read, full_matrices=False)[0] * read
    span *= np.arange(span.shape[-1]) < ranks[:, None, None]
    parts = windows.reshape(2, -1, shape.segments, size)[..., columns].transpose(0, 2, 3, 1)
    parts = np.stack([parts[0], parts[1].conj()]) * read
    left = (parts - span @ (span.conj().mT @ parts)).reshape(2, -1, windows.shape[1]).mT
    every_row = rows == np.maximum(usable.sum(axis=1) - ranks, 0).sum()
    limited = shape._replace(max_rows=None if every_row else rows)
    return _Scored(_variance(second_moments(left[0], left[1]), rows), words, limited)


def _nulled_vectors(pilots: Signal, shape: _Shape) -> tuple[Signal, Flags]:
    """(segments, samples, vectors) at unit length, and the samples that Q can use."""
    early = shape.taps // 3
    delays = np.arange(-early, shape.taps - early)
    index = np.arange(len(pilots)).reshape(shape.segments, -1)
    usable = (index >= delays[-1]) & (index < len(pilots) - early)
    ramps = np.linspace(-0.5, 0.5, index.shape[1])[:, None] ** np.arange(shape.slopes + 1)
    copies = pilots.take(index[..., None] - delays, mode="clip")
    vectors = (copies[..., None] * ramps[:, None]).reshape(*index.shape, -1)
    vectors = np.dstack([vectors, np.ones((*index.shape, int(shape.dc)))]) * usable[..., None]
    return vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-12), usable


def _longest_row(cfg: Config, ranks: Codes, sizes: Codes) -> tuple[int, int]:
    """The most entries that a row can have, and the ROM words of all rows up to that long."""
    entries = np.arange(sizes.max() + 1)
    rows = ((entries > ranks[:, None]) & (entries <= sizes[:, None])).sum(axis=0)
    words = np.cumsum(rows * -(-np.maximum(entries, _SHORTEST_ROW) // cfg.hardware.lanes))
    clocks = cfg.frame.length * sample_clocks(cfg, behind_decimator=True)
    longest = int(np.count_nonzero(words < clocks - 1)) - 1
    return longest, int(words[longest])


def _variance(moments: Signal, rows: int) -> float:
    """Theory misses errors that rows share, and scatter alone would reward a lucky Q."""
    frames, total = moments.shape[1], moments[:2].real.sum()
    if rows * frames < 2 or not total > 0:
        return math.inf
    power1, power2, cross = moments / total
    leak = cross.sum()
    weaker = power1 * power2 - 2 * (power1 + power2) * (cross * leak.conjugate()).real
    theory = np.sum(weaker.real + np.abs(leak * (power1 + power2)) ** 2) / rows
    uncertainty = Uncertainty(rows, MAX_MEMORY)
    uncertainty.add(moments)
    trust = frames / (frames + _EVEN_TRUST)
    return float(max(theory, 1e-30) ** (1 - trust) * uncertainty.variance**trust)
