"""Takes the running mean away from the ADC's samples.

Sample n, counted from 1, is added to a total. Up to n = 2**12 the mean is that total over n,
renewed at each power of two. From then on the mean is the total over 2**12, and each sample also
takes the mean of LAG samples ago out of the total. That lag leaves the hardware's loop one adder.
A stuck input gives zeros, and is not counted.
"""

from functools import cache

import numpy as np

from fxmodel.design.downconverter import DC_LAG_BITS, DC_MEMORY_BITS, DC_STUCK_BITS
from fxmodel.words.arithmetic import Array, Codes, Flags

MEMORY, LAG, STUCK = 1 << DC_MEMORY_BITS, 1 << DC_LAG_BITS, 1 << DC_STUCK_BITS
# What each rail of a stream keeps. The mean at sample n lies at MEANS + n % LAG.
PREVIOUS, TOTAL, MEANS = range(3)
# What each stream counts. REPEATS is negative until a sample has come.
COUNTED, REPEATS = range(2)
_SPAN = MEMORY // 2


class FloatDcBlock:
    """The bit-true one differs only in its arithmetic."""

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
            self._levels = np.zeros((streams, MEANS + LAG, 2), dtype)
            self._counts = np.tile([0, -1], (streams, 1))

    def _means(self, samples: Array, levels: Array, counts: Codes) -> Array:
        """One for each sample, which it includes."""
        before, count = int(counts[COUNTED]), samples.shape[1]
        latest = MEANS + (before + 1 + np.arange(LAG)) % LAG
        means = np.empty((2, LAG + count), samples.dtype)  # those before this chunk come first
        means[:, :LAG] = levels[latest].T
        total, exact = levels[TOTAL, :, None], min(max(MEMORY - before, 0), count)
        if exact:
            totals = total + samples[:, :exact].cumsum(axis=1)
            means[:, LAG:], total = means[:, LAG - 1, None], totals[:, -1:]
            for bits in range(before.bit_length(), (before + exact).bit_length()):
                at = (1 << bits) - before - 1
                mean = self._over_power_of_two(totals[:, at, None], bits)
                means[:, LAG + at : LAG + at + (1 << bits)] = mean
        for at in range(exact, count, _SPAN):
            total = self._forget(total, samples[:, at:][:, :_SPAN], means[:, at:][:, : LAG + _SPAN])
        levels[TOTAL], levels[np.roll(latest, -count)] = total[:, 0], means[:, -LAG:].T
        counts[COUNTED] += count
        return means[:, LAG:]

    def _forget(self, total: Array, samples: Array, means: Array) -> Array:
        """Fill `means` after its first LAG, and return the total. The loop is a linear filter."""
        count = samples.shape[1]
        drive = samples.copy()
        drive[:, :LAG] -= means[:, : min(LAG, count)]
        drive[:, :1] += total
        totals = np.fft.irfft(np.fft.rfft(drive, 2 * _SPAN) * _loop_response())[:, :count]
        means[:, LAG:] = totals / MEMORY
        return totals[:, -1:]


@cache
def _loop_response() -> Array:
    """The spectrum of the totals that follow a single sample of 1, over one span."""
    totals = [0.0] * LAG + [1.0]
    for _ in range(_SPAN - 1):
        totals.append(totals[-1] - totals[-LAG] / MEMORY)
    return np.fft.rfft(totals[LAG:], 2 * _SPAN)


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
