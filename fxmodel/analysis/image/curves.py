"""Fits the leak across the band with the curves that a real receiver can have.

Q passes a real filter that I does not. That makes the gain even in the ADC's frequency and the
phase odd, so a few terms hold all that the readings of both directions say.
"""

from dataclasses import dataclass

import numpy as np

from fxmodel.analysis.image.mirror import Readings
from fxmodel.words.arithmetic import Array, Reals, Signal

_POWERS = range(1, 7)
_COMMON_POWERS = 2  # skew, and a droop in the gain
# Falls in chi-squared. A forecast had better count a suspected slope; a warning needs more.
_LIKELY, _SUSPECTED, _CERTAIN = 4, 8, 16
_RAGGED = 4  # times the variance that the best curve should leave
_UNEXPLAINED = 0.1  # less than this share of a steep curve may be the model's own error


@dataclass(frozen=True)
class Shape:
    powers: tuple[int, ...]  # of the frequency; none if the leak is flat
    terms: Reals
    covariance: Reals
    sloped: bool  # beyond doubt
    ragged: bool  # no smooth curve fits

    def at(self, frequencies: Reals, shares: Reals) -> tuple[Signal, float]:
        """The leak from the image band, and the variance of its mean under `shares`."""
        curves = _curves(frequencies, np.ones(len(frequencies)), self.powers)
        mean = shares @ curves
        return curves @ self.terms, float((mean @ self.covariance @ mean.conj()).real)


def fit_shape(readings: Readings, frequencies: Reals, correction: complex) -> Shape:
    """`frequencies` are the readings' at the ADC, scaled to about one at most."""
    scale = np.sqrt(2 / readings.variance)
    # Noise from after the mixer has no mismatch, so the correction gives it one. Its power is one
    # more unknown, which the last equation keeps to about that of the weakest band.
    weakest = np.min((1 - np.abs(readings.contrast)) / readings.faintness)
    late_noise = -correction * readings.faintness * weakest
    target = np.append(_stacked(readings.leak * scale), 0)

    def solve(powers: tuple[int, ...], late: bool = True) -> tuple[float, Reals, Reals]:
        curves = np.c_[late_noise * late, _curves(frequencies, readings.contrast, powers)]
        system = np.vstack([_stacked(curves * scale[:, None]), 2 * np.eye(1, curves.shape[1])])
        inverse = np.linalg.pinv(system)
        terms = inverse @ target
        return float(np.sum((system @ terms - target) ** 2)), terms[1:], inverse[1:] @ inverse[1:].T

    freedom = len(target) - len(_POWERS) - 3
    excess = max(solve(tuple(_POWERS))[0] / freedom, 1) if freedom > 4 else 1
    powers: tuple[int, ...] = ()
    sloped = False
    for candidate in _POWERS:
        fall = (solve(powers)[0] - solve((*powers, candidate))[0]) / excess
        sloped |= fall > _CERTAIN
        if fall > (_SUSPECTED if candidate <= _COMMON_POWERS else _CERTAIN):
            powers += (candidate,)
    # Under steady signals late noise is the same as an offset, and would hide any that is there.
    late = solve(powers, late=False)[0] - solve(powers)[0] > _LIKELY * excess
    misfit, terms, covariance = solve(powers, late)
    ragged = excess > _RAGGED and misfit > _UNEXPLAINED * solve(())[0]
    return Shape(powers, terms, covariance * excess, sloped, ragged)


def _curves(frequencies: Reals, contrast: Reals, powers: tuple[int, ...]) -> Signal:
    flat = np.ones(len(frequencies))
    bent = (frequencies**n * (1j * contrast if n % 2 else 1) for n in powers)
    return np.stack([flat, 1j * flat, *bent], axis=1)


def _stacked(values: Array) -> Reals:
    return np.concatenate([values.real, values.imag])
