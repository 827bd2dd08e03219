"""Takes the running mean away from the ADC's samples.

Sample n, counted from 1, is added to a total. Up to n = 2**12 the mean is that total over n,
renewed at each power of two. From then on the mean is the total over 2**12, and each sample also
takes an earlier mean out of the total. A stuck input gives zeros, and is not counted.
"""

import numpy as np

from fxmodel.design.frontend import DC_MEMORY_BITS, DC_RUN_BITS, DC_STUCK_BITS
from fxmodel.words.arithmetic import Array, Codes, Flags

MEMORY, RUN, STUCK = 1 << DC_MEMORY_BITS, 1 << DC_RUN_BITS, 1 << DC_STUCK_BITS
# What each rail of a stream keeps. LEAK leaves the total with each sample of this run, and
# NEXT_LEAK, the mean as this run began, with each of the next.
PREVIOUS, TOTAL, MEAN, LEAK, NEXT_LEAK = range(5)
# What each stream counts. REPEATS is negative until a sample has come.
COUNTED, REPEATS = range(2)


class FloatDcBlock:
    """The bit-true one differs only in how it divides, and in its words."""

    def __init__(self) -> None:
        self._levels: Array = np.zeros(0)  # (streams, what is kept, rail)
        self._counts: Codes = np.zeros(0, dtype=np.int64)

    def push(self, rails: Array) -> Array:
        """(i, q), each (streams, samples)."""
        self._begin(rails.shape[1], rails.dtype)
        centred = np.zeros_like(rails)
        for stream in range(rails.shape[1] if rails.size else 0):
            samples, levels, counts = rails[:, stream], self._levels[stream], self._counts[stream]
            live = _live(samples, levels, counts)
            if live.any():
                at = slice(None) if live.all() else live
                centred[:, stream, at] = samples[:, at] - self._means(
                    samples[:, at], levels, counts
                )
        return centred

    @staticmethod
    def _over_power_of_two(total: Array, bits: int) -> Array:
        return total / (1 << bits)

    def _begin(self, streams: int, dtype: np.dtype) -> None:
        if not self._counts.size:
            self._levels = np.zeros((streams, NEXT_LEAK + 1, 2), dtype)
            self._counts = np.tile([0, -1], (streams, 1))

    def _means(self, samples: Array, levels: Array, counts: Codes) -> Array:
        """One for each sample, which it includes."""
        before, count = int(counts[COUNTED]), samples.shape[1]
        totals = levels[TOTAL, :, None] + samples.cumsum(axis=1)
        means = np.empty_like(totals)
        means[:] = levels[MEAN, :, None]
        for bits in range(before.bit_length(), min((before + count).bit_length(), DC_MEMORY_BITS)):
            at = (1 << bits) - before - 1
            levels[NEXT_LEAK] = self._over_power_of_two(totals[:, at], bits)
            means[:, at : at + (1 << bits)] = levels[NEXT_LEAK, :, None]

        settled = max(MEMORY - before - 1, 0)
        if settled < count:
            ends = range(settled + (-before - settled - 1) % RUN, count, RUN)
            for rail, total in enumerate(totals):
                total -= self._leaked(total, ends, levels[:, rail])
            means[:, settled:] = self._over_power_of_two(totals[:, settled:], DC_MEMORY_BITS)
        levels[TOTAL], levels[MEAN] = totals[:, -1], means[:, -1]
        counts[COUNTED] += count
        return means

    def _leaked(self, totals: Array, ends: range, levels: Array) -> Array:
        """All that has left one rail's total by each sample. `ends` are the runs' last samples."""
        leaks, leaked = levels[[LEAK, NEXT_LEAK]].tolist(), 0
        lengths = np.diff([-1, *ends, len(totals) - 1])
        for total, length in zip(totals[ends].tolist(), lengths.tolist(), strict=False):
            leaked += leaks[-2] * length
            leaks.append(self._over_power_of_two(total - leaked, DC_MEMORY_BITS))
        levels[[LEAK, NEXT_LEAK]] = leaks[-2:]
        return np.repeat(leaks[:-1], lengths).cumsum()


def _live(samples: Array, levels: Array, counts: Codes) -> Flags:
    """Those that are not stuck. A stream starts stuck, so a railed or muted start is skipped."""
    if counts[REPEATS] < 0:
        levels[PREVIOUS], counts[REPEATS] = samples[:, 0], STUCK
    differs = np.diff(samples, prepend=levels[PREVIOUS, :, None]) != 0
    places = np.arange(samples.shape[1])
    changes = np.where(differs[0] | differs[1], places, -1 - counts[REPEATS])
    repeats = places - np.maximum.accumulate(changes)
    levels[PREVIOUS], counts[REPEATS] = samples[:, -1], min(repeats[-1], STUCK)
    return np.asarray(repeats < STUCK)
