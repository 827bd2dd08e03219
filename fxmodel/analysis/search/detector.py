"""Finds what looks like the training in a stretch of baseband, whatever its level and offset."""

import math
from collections import deque
from statistics import median_low
from typing import NamedTuple

import numpy as np
import scipy  # which loads its parts only when a search uses them
from numpy.lib.stride_tricks import sliding_window_view

from fxmodel.analysis.search.channel_fit import ChannelFit, energy
from fxmodel.analysis.search.offset_bank import OffsetBank, offset_of, turned
from fxmodel.config import Config
from fxmodel.training.nulling import sequence
from fxmodel.words.arithmetic import Codes, Flags, Reals, Signal

# The chance that a whole recording of noise gives one false training, until real ones are found.
FALSE_ALARM = 1e-3
# A window moves off the correlation peak only to leave this much less behind the taps.
_WORTH_MOVING = 1.25
# In a chirp, a delay looks like an offset. The offset of the latest trainings decides, unless
# another is more likely by this natural logarithm.
_USUAL_OFFSET_BONUS = 7
_LATEST = 64
# Once this many trainings have shown the offset, a false one there may be this much likelier.
_ESTABLISHED, _EASIER = 4, 20
_ALIKE = 0.8
_LEAST_CONTEXT = 32


class Hits(NamedTuple):
    positions: Codes
    offsets: Reals  # cycles a sample
    explained: Reals  # these three as in `Fitted`
    left: Reals
    uneven: Reals
    faint: Flags  # the training stands less than 3 dB above the rest
    image: Reals  # the power of the image band
    power: Reals  # of a sample, before Q
    behind_q: Reals  # of a row, after it
    ambiguous: Flags  # a period earlier or later matches as well

    def where(self, chosen: Flags) -> "Hits":
        return Hits._make(values[chosen] for values in self)


class Detector:
    """A match is a correlation peak that noise would hardly give, and no leak from the image band.

    It is also tested through the configured taps, since echoes flatten the correlation.
    """

    def __init__(self, cfg: Config, q: Signal, samples: int, reach: float) -> None:
        self._training = training = sequence(cfg.frame, cfg.training)
        self._length = length = len(training)
        self._q, self._bank = q, OffsetBank(training, reach)
        self._direct, self._echoes = (ChannelFit(training, n) for n in (1, cfg.training.taps))
        self._judge = ChannelFit.for_judging(training, cfg.training.taps)
        self._timing = ChannelFit(training, min(len(self._judge.delays), 3))
        delays = self._echoes.delays
        self._moves = np.array(sorted(range(-delays[-1], 1 - delays[0]), key=abs))
        self._context = max(length, _LEAST_CONTEXT)
        self.margin = 4 * self._context + cfg.training.taps  # what a decision needs each side
        self._period = _period(training) if cfg.frame.data_length else 0

        self._chance = FALSE_ALARM / samples / len(self._bank.offsets) / 2
        self._worth_a_look = 1 - min(3 / length**2, 0.1) ** (1 / (length - 1))
        self._latest_offsets = deque([0.0], maxlen=_LATEST)

    def find(self, x: Signal, image: Signal) -> Hits:
        """The matches whose peaks lie at least `margin` samples from both ends. `image` is g*."""
        windows = sliding_window_view(x, self._length)
        anywhere = self._bank.match(x)
        peaks, offsets, _ = self._peaks(x, anywhere)
        sure = self._direct.chance(turned(windows[peaks], -offsets)) < self._chance
        self._latest_offsets.extend(offsets[sure & ~self._leaked(x, image, peaks, offsets)])

        peaks, offsets, usual = self._peaks(x, anywhere)
        positions = self._aligned(windows, peaks, offsets)
        chance = np.minimum(
            self._direct.chance(turned(windows[peaks], -offsets)),
            self._echoes.chance(turned(windows[positions], -offsets)) * len(self._moves),
        )
        expected = usual & (len(self._latest_offsets) > _ESTABLISHED)
        found = chance < self._chance * np.where(expected, _EASIER * len(self._bank.offsets), 1)
        found &= ~self._leaked(x, image, peaks, offsets)
        peaks, positions, offsets = peaks[found], positions[found], offsets[found]

        explained, left, uneven = self._judge(turned(windows[positions], -offsets))
        # Taps keep echoes from looking uneven, but where many fit badly they only blur it.
        unblurred = self._timing(turned(windows[peaks], -offsets)).uneven
        faint = left > explained / 2
        return Hits(
            positions,
            offsets,
            explained,
            left,
            uneven=np.where(faint, unblurred, uneven),
            faint=faint,
            image=energy(sliding_window_view(image, self._length)[positions]) / self._length,
            power=energy(windows[positions]) / self._length,
            behind_q=energy(windows[positions] @ self._q.T) / len(self._q),
            ambiguous=self._ambiguous(anywhere, peaks),
        )

    def _peaks(self, x: Signal, anywhere: Reals) -> tuple[Codes, Reals, Flags]:
        """The best match within a training's length, its offset, and if that is the usual one."""
        usual, span = median_low(self._latest_offsets), 2 * self._length - 1
        nearby = self._bank.match(x, usual)
        # The bonus adds to the logarithm of the likelihood, which is -freedom * ln(1 - match).
        favoured = 1 - (1 - nearby) * math.exp(-_USUAL_OFFSET_BONUS / max(self._direct.freedom, 1))
        match = np.maximum(anywhere, nearby)
        score = np.maximum(anywhere, favoured) * (match > self._worth_a_look)
        if self._period:
            # A long preamble matches all along. Keep its first stretch, so that it is one frame.
            earlier = scipy.ndimage.maximum_filter1d(match, self._length // 2)
            score *= np.roll(earlier, 5 * self._length // 4) < _ALIKE * match
        peaks = np.flatnonzero((score == scipy.ndimage.maximum_filter1d(score, span)) & (score > 0))
        peaks = peaks[np.diff(peaks, prepend=-span) >= self._length]  # ties
        peaks = peaks[(peaks >= self.margin) & (peaks < len(x) - self.margin)]
        windows = sliding_window_view(x, self._length)[peaks]
        is_usual = favoured[peaks] > anywhere[peaks]
        offsets = np.where(
            is_usual,
            offset_of(windows, self._training, usual, 0),
            offset_of(windows, self._training, 0, self._bank.offsets[-1]),
        )
        return peaks, offsets, is_usual

    def _ambiguous(self, match: Reals, peaks: Codes) -> Flags:
        rival = np.maximum(match[peaks - self._period], match[peaks + self._period])
        return np.asarray((rival > _ALIKE * match[peaks]) & bool(self._period))

    def _aligned(self, windows: Signal, peaks: Codes, offsets: Reals) -> Codes:
        """Where the configured taps hold most of the channel."""
        back = turned(np.ones(self._length, dtype=complex), -offsets)
        left = np.array([self._echoes.noise(windows[peaks + move] * back) for move in self._moves])
        return np.asarray(peaks + self._moves[np.argmax(left <= _WORTH_MOVING * left.min(0), 0)])

    def _leaked(self, x: Signal, image: Signal, peaks: Codes, offsets: Reals) -> Flags:
        """Whether the match goes when the image's leak, as measured on either side of it, does.

        The leak has three taps, since skew leaves one that no single coefficient removes.
        """
        taps = sliding_window_view(np.pad(image, 1), 3)
        inside = peaks[:, None] + np.arange(self._length)
        window, within = x[inside], taps[inside]
        explained = self._direct(turned(window, -offsets)).explained
        gone = np.zeros(len(peaks), dtype=bool)
        for first in (-self._context, self._length):
            side = peaks[:, None] + first + np.arange(self._context)
            beside = taps[side]
            inverse = np.linalg.pinv(beside.conj().mT @ beside, rtol=1e-6, hermitian=True)
            leak = within @ (inverse @ (beside.conj().mT @ x[side, None]))
            gone |= self._direct(turned(window - leak[..., 0], -offsets)).explained < explained / 4
        return np.asarray(gone & (energy(window) < energy(within[..., 1]) / 4))


def _period(training: Signal) -> int:
    """The least shift, past the main lobe and up to half, that leaves it the same; or else 0."""
    length = len(training)
    shifts = np.arange(length // 2 + 1)
    likeness = np.abs(np.correlate(training, training, "full")[length - 1 + shifts])
    same = likeness > 0.97 * (length - shifts)
    return int(np.argmax(same & (shifts > np.argmin(same))))
