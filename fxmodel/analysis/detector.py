"""Finds what looks like the training in a stretch of baseband, whatever its level and offset."""

import math
from collections import deque
from statistics import median_low
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage, signal

from fxmodel.analysis.channel_fit import PARTS, ChannelFit, energy
from fxmodel.analysis.offset_bank import OffsetBank, turned
from fxmodel.config import Config
from fxmodel.training.nulling import sequence
from fxmodel.words.arithmetic import Codes, Flags, Reals, Signal

# The chance that a whole recording of noise gives one false training.
FALSE_ALARM = 1e-3
# A window moves off the correlation peak only to leave this much less behind the taps.
_WORTH_MOVING = 1.25
# In a chirp, a delay looks like an offset. The offset of the latest trainings decides, unless
# another is more likely by this natural logarithm.
_USUAL_OFFSET_BONUS = 7
_LATEST = 64
# Matches are judged through a channel of up to this many taps, however few Q has.
_JUDGING_TAPS = 16
_LEAST_CONTEXT = 32


class Hits(NamedTuple):
    positions: Codes
    offsets: Reals  # cycles a sample
    explained: Reals  # these two as in `Fitted`
    left: Reals
    uneven: Reals  # how much more the gain varies along the training than noise would make it
    image: Reals  # the power of the image band
    power: Reals  # of a sample, before Q
    behind_q: Reals  # of a row, after it

    def where(self, chosen: Flags) -> "Hits":
        return Hits._make(values[chosen] for values in self)


class Detector:
    """A match is a correlation peak that noise would hardly give, and no leak from the image band.

    It is also tested through the configured taps, since echoes flatten the correlation.
    """

    def __init__(self, cfg: Config, q: Signal, samples: int, reach: float) -> None:
        training = sequence(cfg.frame, cfg.training)
        self._length = length = len(training)
        self._q, self._bank = q, OffsetBank(training, reach)
        self._direct, self._echoes = (ChannelFit(training, n) for n in (1, cfg.training.taps))
        self._judge = ChannelFit(training, max(cfg.training.taps, min(length // 8, _JUDGING_TAPS)))
        delays = self._echoes.delays
        self._moves = np.array(sorted(range(-delays[-1], 1 - delays[0]), key=abs))
        self._context = max(length, _LEAST_CONTEXT)
        self.margin = 4 * self._context + cfg.training.taps  # what a decision needs each side
        self.periodic = cfg.frame.data_length > 0 and _repeats_itself(training)

        self._chance = FALSE_ALARM / samples / len(self._bank.offsets) / 2
        self._worth_a_look = 1 - min(3 / length**2, 0.1) ** (1 / (length - 1))
        self._latest_offsets = deque([0.0], maxlen=_LATEST)

    def find(self, x: Signal, image: Signal) -> Hits:
        """The matches whose peaks lie at least `margin` samples from both ends. `image` is g*."""
        windows = sliding_window_view(x, self._length)
        anywhere = self._evidence(self._bank.match(x))
        peaks = self._peaks(anywhere)
        offsets = self._bank.offset_of(windows[peaks])
        sure = self._direct.chance(turned(windows[peaks], -offsets)) < self._chance
        self._latest_offsets.extend(offsets[sure & ~self._leaked(x, image, peaks, offsets)])

        usual = median_low(self._latest_offsets)
        nearby = self._evidence(self._bank.match(x, usual))
        nearby[nearby > 0] += _USUAL_OFFSET_BONUS
        peaks = self._peaks(np.maximum(anywhere, nearby))
        offsets = np.where(
            nearby[peaks] > anywhere[peaks],
            self._bank.offset_of(windows[peaks], usual),
            self._bank.offset_of(windows[peaks]),
        )
        positions = self._aligned(windows, peaks, offsets)
        found = (self._direct.chance(turned(windows[peaks], -offsets)) < self._chance) | (
            len(self._moves) * self._echoes.chance(turned(windows[positions], -offsets))
            < self._chance
        )
        found &= ~self._leaked(x, image, peaks, offsets)
        positions, offsets = positions[found], offsets[found]
        explained, left, uneven = self._judge(turned(windows[positions], -offsets))
        by_noise = (PARTS + 3 * math.sqrt(PARTS)) / max(self._judge.freedom - PARTS, 1)
        return Hits(
            positions,
            offsets,
            explained,
            left,
            uneven=np.maximum(uneven - by_noise * np.abs(left - uneven), 0) / explained,
            image=energy(sliding_window_view(image, self._length)[positions]) / self._length,
            power=energy(windows[positions]) / self._length,
            behind_q=energy(windows[positions] @ self._q.T) / len(self._q),
        )

    def _evidence(self, match: Reals) -> Reals:
        """The logarithm of how much likelier the training is than noise; 0 if hardly."""
        evidence = -max(self._direct.freedom, 1) * np.log(np.maximum(1 - match, 1e-6))
        return np.where(match > self._worth_a_look, evidence, 0)

    def _peaks(self, evidence: Reals) -> Codes:
        span = 2 * self._length - 1
        if self.periodic:
            # A long preamble matches all along. Keep its first stretch, so that it is one frame.
            strong = evidence > ndimage.maximum_filter1d(evidence, span) / 2
            earlier = np.roll(ndimage.maximum_filter1d(strong, self._length // 2), span * 5 // 8)
            evidence = evidence * (strong & ~earlier)
        highest = ndimage.maximum_filter1d(evidence, span)
        peaks = np.flatnonzero((evidence == highest) & (evidence > 0))
        peaks = peaks[np.diff(peaks, prepend=-span) >= self._length]  # ties
        return peaks[(peaks >= self.margin) & (peaks < len(evidence) + span // 2 - self.margin)]

    def _aligned(self, windows: Signal, peaks: Codes, offsets: Reals) -> Codes:
        """Where the configured taps hold most of the channel."""
        back = turned(np.ones(self._length, dtype=complex), -offsets)
        left = np.array([self._echoes.left(windows[peaks + move] * back) for move in self._moves])
        return np.asarray(peaks + self._moves[np.argmax(left <= _WORTH_MOVING * left.min(0), 0)])

    def _leaked(self, x: Signal, image: Signal, peaks: Codes, offsets: Reals) -> Flags:
        """Whether the match goes when the image's leak, as measured on both sides of it, does.

        The leak has three taps, since skew leaves one that no single coefficient removes.
        """
        inside = np.arange(self._length)
        around = np.r_[-self._context : 0, self._length : self._length + self._context]
        taps = sliding_window_view(np.pad(image, 1), 3)
        beside, within = taps[peaks[:, None] + around], taps[peaks[:, None] + inside]
        gram = beside.conj().mT @ beside
        leak = np.linalg.pinv(gram, rtol=1e-6, hermitian=True) @ (
            beside.conj().mT @ x[peaks[:, None] + around, None]
        )
        window = x[peaks[:, None] + inside]
        before, after = (
            self._direct(turned(each, -offsets)).explained
            for each in (window, window - (within @ leak)[..., 0])
        )
        return np.asarray((after < before / 4) & (energy(window) < energy(within[..., 1]) / 4))


def _repeats_itself(training: Signal) -> bool:
    """Whether some shift of up to half the training, past its main lobe, leaves it the same."""
    length = len(training)
    shifts = np.arange(1, length // 2 + 1)
    likeness = np.abs(signal.correlate(training, training)[length - 1 + shifts]) / (length - shifts)
    same = likeness > 0.97
    return bool(length >= 16 and same[np.argmin(same) :].any())
