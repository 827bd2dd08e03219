"""Scores a stretch of baseband for the training, whatever its level."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage, signal, special

from fxmodel.config import Config
from fxmodel.training.nulling import nulling, sequence
from fxmodel.words.arithmetic import Codes, Reals, Signal

# The chance that a whole recording of noise gives one false training.
FALSE_ALARM = 1e-3
# A window moves off the correlation peak only to leave this much less behind Q.
_WORTH_MOVING = 1.25


class Hits(NamedTuple):
    positions: Codes
    power: Reals  # of a sample, before Q
    residual: Reals  # of a row, after it


class Detector:
    """A match is a peak that noise would hardly give, in either of two tests.

    One correlates with the training at several carrier offsets, and needs no wide Q. The other
    asks how much Q removes, which still works when echoes flatten the correlation.
    """

    def __init__(self, cfg: Config, samples: int) -> None:
        training = sequence(cfg.frame, cfg.training)
        self._length = length = len(training)
        self._q = nulling(cfg.frame, replace(cfg.training, max_rows=None)).q
        early = cfg.training.taps // 3
        late = cfg.training.taps - 1 - early
        self._usable = slice(late, length - early)
        self._moves = np.array(sorted(range(-late, early + 1), key=abs))
        self.margin = 2 * length + cfg.training.taps  # samples that a decision needs each side

        offsets = carrier_offsets(length)
        shifted = training * np.exp(2j * np.pi * offsets[:, None] * np.arange(length))
        self._filters = shifted[:, ::-1].conj() / math.sqrt(length)
        self._occupancy = _occupancy(training)
        self._chance = FALSE_ALARM / samples / 2
        freedom = max(length * self._occupancy - 1, 0.5)
        self._sure_match = 1 - (self._chance / len(offsets)) ** (1 / freedom)
        self._worth_a_look = 1 - min(3 / length**2, 0.1) ** (1 / freedom)

    def find(self, x: Signal) -> Hits:
        """The trainings whose peaks lie at least `margin` samples from both ends."""
        match = self._match(x)
        highest = ndimage.maximum_filter1d(match, 2 * self._length - 1)
        peaks = np.flatnonzero(
            (match == highest) & (match > min(self._worth_a_look, self._sure_match))
        )
        peaks = peaks[(peaks >= self.margin) & (peaks < len(x) - self.margin)]

        windows = sliding_window_view(x, self._length)
        left = np.array([_energy(windows[peaks + move] @ self._q.T) for move in self._moves])
        chosen = np.argmax(left <= _WORTH_MOVING * left.min(axis=0), axis=0)
        positions, residual = peaks + self._moves[chosen], left[chosen, np.arange(len(peaks))]
        usable = windows[positions, self._usable]
        energy = np.maximum(_energy(usable), np.finfo(float).tiny)
        found = (match[peaks] > self._sure_match) | (
            self._chance_of(residual / energy) < self._chance
        )
        return Hits(
            positions[found], energy[found] / usable.shape[1], residual[found] / len(self._q)
        )

    def _match(self, x: Signal) -> Reals:
        """The share of each window's energy that the training explains."""
        running = np.cumsum(np.abs(np.append(0, x)) ** 2)
        floor = 1e-12 * running[-1] + np.finfo(float).tiny  # above the rounding of both sums
        best = np.zeros(len(x) - self._length + 1)
        for taps in self._filters:
            correlation = signal.oaconvolve(x, taps, "valid")
            np.maximum(best, correlation.real**2 + correlation.imag**2, out=best)
        return best / (running[self._length :] - running[: -self._length] + floor)

    def _chance_of(self, share_left: Reals) -> Reals:
        """That Q leaves so small a share of noise, in any of the moves."""
        usable = self._usable.stop - self._usable.start
        nulled = usable - len(self._q)
        kept = usable * self._occupancy - nulled
        if kept < 1:
            return np.ones_like(share_left)
        return np.asarray(
            len(self._moves) * special.betainc(kept, nulled, np.minimum(share_left, 1))
        )


def carrier_offsets(length: int) -> Reals:
    """In cycles a sample: 3% each way for short trainings, falling to 1.25% for long ones."""
    reach, step = np.clip(2 / length, 0.0125, 0.03), min(1 / (2 * length), 0.015)
    steps = round(reach / step)
    return np.arange(-steps, steps + 1) * step


def _occupancy(training: Signal) -> float:
    """The share of the band that the training fills; noise there is the hardest to reject."""
    lags = np.correlate(training, training, "full")[len(training) :][: len(training) // 8]
    return 1 / (1 + 2 * float(_energy(lags)) / len(training) ** 2)


def _energy(rows: Signal) -> Reals:
    return np.asarray(np.vecdot(rows, rows).real)
