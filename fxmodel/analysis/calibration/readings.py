"""Measures the mismatch wherever a signal is much stronger than what lies at its mirror.

The mismatch at a signed frequency f is the ratio jQ / I of a tone there, H(f) exp(j phase), where
H is the Q rail's response over the I rail's. Its logarithm is zero in a perfect receiver.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import signal

from fxmodel.analysis.calibration.excerpts import MARGIN, Excerpt
from fxmodel.analysis.image.cells import (
    MAIN_LOBE,
    REDUNDANCY,
    Neighbourhoods,
    cells,
    mirrored,
    nearby,
    power,
)
from fxmodel.words.arithmetic import Array, Flags, Reals, Signal

RESOLUTION = 1 / 256  # cycles a sample; bins nearer than this give one reading
MOST_SKEW = 2.5  # samples
# A signal that is as strong as its mirror shows no skew at all, and DC, hum, 1/f noise and spurs
# common to I and Q are all like that. Noise reaches this ratio in one cell of 2,000.
_CONTRAST = 6
_DISTORTION = 3e-6  # products of the strongest signal may be this strong, with their own mismatch


@dataclass(frozen=True)
class Readings:
    cycles: Reals  # signed, in cycles a sample
    values: Signal  # the logarithm of the mismatch
    variances: Reals

    def __len__(self) -> int:
        return len(self.cycles)

    def where(self, wanted: Flags) -> "Readings":
        return Readings(self.cycles[wanted], self.values[wanted], self.variances[wanted])


def response_of(taps: Reals, cycles: Reals) -> Signal:
    """Of a FIR, about its centre tap. Each column of `taps` may be one filter."""
    lags = np.arange(len(taps)) - len(taps) // 2
    return np.asarray(np.exp(-2j * np.pi * np.outer(cycles, lags)) @ taps)


def rough_skew(parts: Sequence[Excerpt], size: int) -> float:
    """In samples. A whole one can swap a signal with its mirror, so it must be known first."""
    turns, frames = np.zeros(size, dtype=complex), 0
    for part in parts:
        spectra = cells(part.samples, size)
        i, jq = spectra + mirrored(spectra), spectra - mirrored(spectra)
        cross = nearby(jq * i.conj()).astype(complex)
        coherent = power(cross) > 0.7 * nearby(power(i)).astype(float) * nearby(power(jq))
        # Squared, it is the same whichever of the two mirror frequencies holds the signal.
        turns += np.sum(cross**2 / np.where(coherent, power(cross), np.inf), axis=0)
        frames += len(spectra)
    cycles = np.fft.fftfreq(size)
    votes = np.minimum(np.abs(turns) / (5 + frames / 50), 1) * ~_common_to_both(turns)
    votes *= _apart_from_mirror(cycles, size)
    skews = np.array(sorted(np.linspace(-MOST_SKEW, MOST_SKEW, 251), key=abs))
    agreement = np.cos(np.angle(turns) + 4 * np.pi * np.outer(skews, cycles))
    scores = np.maximum(agreement, 0) ** 4 @ votes
    return float(skews[np.argmax(scores >= 0.9 * scores.max())])


def measure(parts: Sequence[Excerpt], size: int, taps: Reals, phase: float) -> Readings:
    """With FFTs of `size`, once `taps` and `phase` have taken out what is known of the mismatch."""
    by_bin = np.stack([_sums(part, size, taps, phase) for part in parts], axis=1)
    frames = 2 * sum(len(part.samples) for part in parts) // size
    by_reading = by_bin @ _groups(_Sums(*by_bin.sum(axis=1)), frames)
    each, whole = _Sums(*by_reading), _Sums(*by_reading.sum(axis=1))
    strength = whole.strength.real
    leak = whole.leaked / strength
    equalised = np.cos(phase) * (1 - leak) / (1 + leak) + 1j * np.sin(phase)
    values = np.log(equalised / response_of(taps, whole.cycles))

    # A signal near its mirror's frequency beats with it, which shows from excerpt to excerpt.
    scatter = power(each.leaked - leak * each.strength).sum(axis=0) / strength**2
    # What joins after the mixer carries another mismatch, and pulls a weak signal's towards it.
    pull = 2 * whole.foreign.real / strength * np.maximum(np.hypot(values.real, phase), 0.02)
    variances = 4 * np.maximum(REDUNDANCY / strength, scatter) + pull**2
    return Readings(whole.cycles, values, variances).where(~_common_to_both(np.exp(2 * values)))


def mirroring(parts: Sequence[Excerpt], size: int, taps: Reals, phase: float) -> float:
    """The information that the weaker cells share with their mirrors, once corrected.

    They hold noise, which gives no reading but shows a gain that is far out.
    """
    shared = []
    for part in parts:
        spectra = cells(_corrected(part, taps, phase), size)
        around = Neighbourhoods.of(mirrored(spectra), spectra)
        levels = around.victim + around.source
        shared.append(around.shared[levels <= np.median(levels)].mean())
    return float(np.mean(shared))


def _corrected(part: Excerpt, taps: Reals, phase: float) -> Signal:
    i = part.samples.real[MARGIN:-MARGIN]
    q = signal.oaconvolve(part.samples.imag.astype(float), taps, "same")[MARGIN:-MARGIN]
    return np.asarray(i + 1j * (q - i * np.sin(phase)) / np.cos(phase))


class _Sums(NamedTuple):
    """Over the cells that are used, each weighted by its inverse variance."""

    leaked: Array  # the mirror times the signal
    strength: Array  # the signal's power
    squares: Array  # of each cell's part of that
    turned: Array  # a sample later, a cell has turned by its signal's own frequency
    foreign: Array  # the power that may have joined after the mixer: noise and distortion
    used: Array

    @property
    def cycles(self) -> Reals:
        return np.asarray(np.angle(self.turned) / (2 * np.pi))


def _sums(part: Excerpt, size: int, taps: Reals, phase: float) -> Array:
    """The fields of _Sums, for each bin."""
    known = _corrected(part, taps, phase)
    source, later = cells(known[:-1], size), cells(known[1:], size)
    victim = mirrored(source)
    around = Neighbourhoods.of(victim, source)
    clipped = np.lib.stride_tricks.sliding_window_view(part.clipped[MARGIN : -MARGIN - 1], size)
    used = around.source > _CONTRAST * around.victim
    used &= ~clipped[:: size // 2].any(axis=1, keepdims=True)
    weight = used / around.unexplained
    weighted, strength = weight * source.conj(), weight * power(source)
    noise = np.minimum(2 * np.quantile(around.source[::3, ::3], 0.1), around.unexplained)
    foreign = weight * (noise + _DISTORTION * around.source.max(axis=1, keepdims=True))
    terms = _Sums(victim * weighted, strength, strength**2, later * weighted, foreign, used)
    return np.stack([term.sum(axis=0, dtype=complex) for term in terms])


def _groups(bins: _Sums, frames: int) -> Array:
    """(bins, readings): which bins make each reading, so that a tone's several bins count once."""
    cycles, strength, size = bins.cycles, bins.strength.real, len(bins.strength)
    free = _apart_from_mirror(cycles, size)
    free &= strength > 100 + frames / 4 + 4 * bins.used.real  # not noise that passed by chance
    free &= strength**2 > 5 * bins.squares.real  # not one click
    free &= np.abs(cycles - np.fft.fftfreq(size)) < 1.5 / size  # not a signal's skirt
    groups = []
    for strongest in np.argsort(-strength):
        if free[strongest]:
            groups.append(free & (np.abs(cycles - cycles[strongest]) < RESOLUTION))
            free = free & ~groups[-1]
    return np.reshape(groups, (-1, size)).T.astype(float)


def _common_to_both(squared_mismatch: Signal) -> Flags:
    """A spur that is in step on I and Q looks like a mismatch of a right angle."""
    return np.asarray(np.abs(np.angle(-squared_mismatch)) < 0.1)


def _apart_from_mirror(cycles: Array, size: int) -> Flags:
    return np.asarray(np.minimum(np.abs(cycles), 0.5 - np.abs(cycles)) >= MAIN_LOBE / size)
