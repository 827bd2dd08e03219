"""Finds the stretches in which a recorder repeats one sample: a squelch, or a lost buffer."""

import numpy as np

from fxmodel.words.arithmetic import Array, Codes, Signal

SHORTEST_MUTE = 64
_SHORTEST_REST = 16
_MOST_MUTES = 1 << 16


class Mutes:
    def __init__(self) -> None:
        self._found: list[tuple[int, int, complex]] = []
        # Noise far under one code rests on a value too, but leaves it only to come straight back.
        self._resting: set[complex] = set()

    def remove(self, wide: Array, first: int, span: range) -> Array:
        """The span's samples that are not muted.

        `wide` is shaped (i and q, samples) and starts at sample `first`. It reaches SHORTEST_MUTE
        past the span on either side, so that a mute shows in every span that it touches.
        """
        parts = wide[:, span.start - first : span.stop - first]
        if len(self._found) >= _MOST_MUTES or not len(runs := _constant_runs(wide)):
            return parts
        held = _samples(wide, runs[:, 0])
        returns = (_samples(wide, runs[:, 0] - 2) == held) | (
            _samples(wide, runs[:, 1] + 1) == held
        )
        self._resting.update(held[returns].tolist())
        is_long = runs[:, 1] - runs[:, 0] >= SHORTEST_MUTE
        inside = np.clip(runs[is_long] + first, span.start, span.stop)
        kept = np.ones(len(span), bool)
        for (start, stop), value in zip(inside.tolist(), held[is_long].tolist(), strict=True):
            if start < stop and value not in self._resting:
                kept[start - span.start : stop - span.start] = False
                self._found.append((start, stop, value))
        return parts.compress(kept, axis=1)

    def result(self) -> tuple[range, ...]:
        joined: list[range] = []
        for start, stop, value in sorted(self._found, key=lambda found: found[0]):
            if value not in self._resting:
                follows = joined and joined[-1].stop == start
                joined.append(range(joined.pop().start if follows else start, stop))
        return tuple(joined)


def _constant_runs(parts: Array) -> Codes:
    """The start and stop of each, unless a quick look shows that none is a mute."""
    coarse = parts[:, :: SHORTEST_MUTE // 4]
    steady = (coarse[:, 1:] == coarse[:, :-1]).all(axis=0)
    if not (steady[2:] & steady[1:-1] & steady[:-2]).any():
        return np.empty((0, 2), np.int64)
    repeats = (parts[0, 1:] == parts[0, :-1]) & (parts[1, 1:] == parts[1, :-1])
    runs = np.flatnonzero(np.diff(repeats, prepend=False, append=False)).reshape(-1, 2)
    runs[:, 1] += 1
    return np.asarray(runs[runs[:, 1] - runs[:, 0] >= _SHORTEST_REST])


def _samples(parts: Array, places: Codes) -> Signal:
    i, q = parts.take(places, axis=1, mode="clip")
    return np.where((places >= 0) & (places < parts.shape[1]), i + 1j * q, np.nan)
