"""Finds where the frames of a recording start."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fxmodel.analysis.detector import Detector, Hits
from fxmodel.analysis.source import Source
from fxmodel.errors import FxmodelError
from fxmodel.reference.estimators import compensate, second_moments, subspace_nu
from fxmodel.words.arithmetic import Codes, Reals, Signal

# A collision or a false match leaves this share of its power behind Q, and this many times the
# usual residual. One of them would outweigh many good frames.
_NOT_NULLED = 0.1
_ABOVE_USUAL = 8


class Located(NamedTuple):
    starts: Codes | range
    rejected: int = 0
    offsets_hz: Reals | None = None  # of each start; None without a search or without a rate
    warnings: tuple[str, ...] = ()

    def within(self, first: int, count: int) -> Codes:
        """The starts among `count` samples from `first`, counted from there."""
        low, high = (bisect_left(self.starts, edge) for edge in (first, first + count))
        return np.array(self.starts[low:high], dtype=np.int64) - first


def locate(
    source: Source, given: Codes | None = None, max_offset_hz: float | None = None
) -> Located:
    if given is not None:
        return Located(given)
    if source.design.blind:
        return Located(range(0, source.length, source.design.window))
    positions, power, residual = map(np.concatenate, zip(*_search(source), strict=True))
    whole = (positions >= 0) & (positions + source.design.window <= source.length)
    if not whole.any():
        raise FxmodelError(
            f"no training found in {source.recording.path}. Check the training file, --rate, --if "
            "and its sign, --decimate (the result must be the training's own rate), --format and "
            "--swap-iq. Echoes need training.taps. Or give --positions, or use --method blind"
        )
    spoilt = (residual > _NOT_NULLED * power) & (
        residual > _ABOVE_USUAL * np.median(residual[whole])
    )
    return Located(np.unique(positions[whole & ~spoilt]), int(np.count_nonzero(whole & spoilt)))


def _search(source: Source) -> Iterator[Hits]:
    detector = Detector(source.cfg, source.length)
    silence = np.zeros(detector.margin, dtype=complex)
    line, first = silence, -detector.margin
    for cleaned, last in _roughly_corrected(source):
        line = np.concatenate([line, cleaned, silence] if last else [line, cleaned])
        if (decided := len(line) - 2 * detector.margin) > 0:
            hits = detector.find(line)
            yield hits._replace(positions=hits.positions + first)
            line, first = line[decided:], first + decided


def _roughly_corrected(source: Source) -> Iterator[tuple[Signal, bool]]:
    """A blind estimate is enough to bring the training out from under any blocker."""
    moments = np.zeros(3, dtype=complex)
    for (d, g), last in source.baseband("Finding trainings", fixed=False):
        moments += second_moments(d, g.conj())
        nu = subspace_nu(moments)
        yield compensate(d, g, nu) if abs(nu) < 0.45 else d, last
