"""How well the training explains a window, through a channel of some taps."""

import math
from typing import NamedTuple

import numpy as np
import scipy  # which loads its parts only when a search uses them

from fxmodel.words.arithmetic import Flags, Reals, Signal

# The training's band holds all but this share of its energy.
_OUT_OF_BAND = 0.01
# Taps of an oversampled training repeat each other; a direction this weak adds only noise.
_WEAK_DIRECTION = 0.02
_JUDGING_TAPS = 16
_PARTS = 8
_TINY = 1e-200


class Fitted(NamedTuple):
    explained: Reals  # the power of a sample
    left: Reals  # likewise, and within the training's band
    uneven: Reals  # what a gain for each eighth would explain, beyond noise, over `explained`


class ChannelFit:
    """Uses the samples that a Q of as many taps does."""

    def __init__(self, training: Signal, taps: int) -> None:
        early = taps // 3
        self.delays = range(-early, taps - early)
        self._usable = np.arange(self.delays[-1], len(training) - early)
        copies = np.stack([training[self._usable - delay] for delay in self.delays], axis=1)
        directions, strengths, _ = np.linalg.svd(copies, full_matrices=False)
        self._basis = directions[:, strengths >= _WEAK_DIRECTION * strengths[0]]
        self._band = _band(training, len(self._usable))
        # Independent samples of what is left, if noise has the training's own spectrum.
        self.freedom = len(self._usable) * _occupancy(training) - self._basis.shape[1]

    @classmethod
    def for_judging(cls, training: Signal, taps: int) -> "ChannelFit":
        """With taps enough for filters and timing error, however few Q has."""
        return cls(training, max(taps, min(len(training) // 8, _JUDGING_TAPS)))

    def noise(self, windows: Signal) -> Reals:
        """The power of a sample that the training does not explain, over the whole band."""
        usable, (count, directions) = windows[:, self._usable], self._basis.shape
        return energy(usable - self._projected(usable)) / max(count - directions, 1)

    def __call__(self, windows: Signal) -> Fitted:
        usable, count = windows[:, self._usable], len(self._usable)
        fitted = self._projected(usable)
        rest = usable - fitted
        explained, left = energy(fitted), energy(scipy.fft.fft(rest, norm="ortho")[:, self._band])
        edges = np.unique(np.arange(_PARTS) * count // _PARTS)
        along = np.add.reduceat(rest * fitted.conj(), edges, axis=1)
        weights = np.add.reduceat(np.abs(fitted) ** 2, edges, axis=1) + _TINY
        varying = np.sum(np.abs(along) ** 2 / weights, axis=1)
        by_noise = (_PARTS + 2 * math.sqrt(_PARTS)) / max(self.freedom - _PARTS, 1)
        uneven = np.maximum(varying - by_noise * np.abs(left - varying), 0)
        return Fitted(explained / count, left / count, uneven / (explained + _TINY))

    def chance(self, windows: Signal) -> Reals:
        """That noise fits so well."""
        if self.freedom < 1:
            return np.ones(len(windows))
        explained, left, _ = self(windows)
        share = np.divide(left, left + explained, out=np.ones_like(left), where=explained > 0)
        return np.asarray(scipy.special.betainc(self.freedom, self._basis.shape[1], share))

    def _projected(self, usable: Signal) -> Signal:
        return np.asarray(usable @ self._basis.conj() @ self._basis.T)


def energy(rows: Signal) -> Reals:
    return np.asarray(np.vecdot(rows, rows).real)


def _lags(training: Signal) -> Signal:
    """The autocorrelation from lag 1, as far as the training can measure it."""
    length = len(training)
    return np.asarray(np.correlate(training, training, "full")[length:][: length // 8] / length)


def _occupancy(training: Signal) -> float:
    """The share of the band that the training fills; noise there is the hardest to reject."""
    return 1 / (1 + 2 * float(energy(_lags(training))))


def _band(training: Signal, bins: int) -> Flags:
    lags = _lags(training)
    tapered = lags * np.cos(np.pi / 2 * np.arange(1, len(lags) + 1) / (len(lags) + 1)) ** 2
    spectrum = np.maximum(1 + 2 * scipy.fft.fft(np.append(0, tapered), bins).real, 0)
    rising = np.sort(spectrum)
    return np.asarray(spectrum >= rising[np.argmax(rising.cumsum() > _OUT_OF_BAND * rising.sum())])
