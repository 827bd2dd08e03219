"""Takes the running mean away from the ADC's samples.

The mean is a total over `memory`. Each sample is added to that total, and takes the mean of `lag`
samples ago out of it. With a short memory the total starts at zero, and a sample loses the mean
before it. With a long one, sample n loses the mean that includes it, and up to n = `memory` that
is the total over n, renewed at each power of two.
A stuck input gives zeros, and is not counted.
"""

from functools import cache

import numpy as np

from fxmodel.design.downconverter.dc_block import STUCK_BITS, DcBlockDesign
from fxmodel.words.arithmetic import Array, Codes, Flags

STUCK = 1 << STUCK_BITS
# What each rail of a stream keeps. The mean at sample n lies at MEANS + n % lag.
PREVIOUS, TOTAL, MEANS = range(3)
# What each stream counts. REPEATS is negative until a sample has come.
COUNTED, REPEATS = range(2)
_SPAN = 2048  # samples that forget in one piece


class FloatDcBlock:
    """The bit-true one differs only in its arithmetic."""

    def __init__(self, design: DcBlockDesign) -> None:
        self._design = design
        self._levels: Array = np.zeros(0)  # (streams, what is kept, rail)
        self._counts: Codes = np.zeros(0, dtype=np.int64)

    def push(self, rails: Array, last: bool = False) -> Array:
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
            self._levels = np.zeros((streams, MEANS + self._design.lag, 2), dtype)
            self._counts = np.tile([0, -1], (streams, 1))

    def _means(self, samples: Array, levels: Array, counts: Codes) -> Array:
        """The one that each sample loses."""
        lag, memory = self._design.lag, self._design.memory
        is_long = self._design.is_long
        before, count = int(counts[COUNTED]), samples.shape[1]
        latest = MEANS + (before + 1 + np.arange(lag)) % lag
        means = np.empty((2, lag + count), samples.dtype)  # those before this chunk come first
        means[:, :lag] = levels[latest].T
        total, exact = levels[TOTAL, :, None], min(max(memory - before, 0), count) if is_long else 0
        if exact:
            totals = total + samples[:, :exact].cumsum(axis=1)
            means[:, lag:], total = means[:, lag - 1, None], totals[:, -1:]
            for bits in range(before.bit_length(), (before + exact).bit_length()):
                at = (1 << bits) - before - 1
                mean = self._over_power_of_two(totals[:, at, None], bits)
                means[:, lag + at : lag + at + (1 << bits)] = mean
        for at in range(exact, count, _SPAN):
            total = self._forget(total, samples[:, at:][:, :_SPAN], means[:, at:][:, : lag + _SPAN])
        levels[TOTAL], levels[np.roll(latest, -count)] = total[:, 0], means[:, -lag:].T
        counts[COUNTED] += count
        return means[:, lag:] if is_long else means[:, :count]

    def _forget(self, total: Array, samples: Array, means: Array) -> Array:
        """Fill `means` after its first `lag`, and return the total. The loop is a linear filter."""
        count, lag, memory = samples.shape[1], self._design.lag, self._design.memory
        drive = samples.copy()
        drive[:, :lag] -= means[:, : min(lag, count)]
        drive[:, :1] += total
        totals = np.fft.irfft(np.fft.rfft(drive, 2 * _SPAN) * _loop_response(lag, memory))
        totals = totals[:, :count]
        means[:, lag:] = totals / memory
        return totals[:, -1:]


Conditioner = FloatDcBlock


@cache
def _loop_response(lag: int, memory: int) -> Array:
    """The spectrum of the totals that follow a single sample of 1, over one span."""
    totals = [0.0] * lag + [1.0]
    for _ in range(_SPAN - 1):
        totals.append(totals[-1] - totals[-lag] / memory)
    return np.fft.rfft(totals[lag:], 2 * _SPAN)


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
