"""The smoothest mismatch that explains the readings, and how well it is known at each frequency.

Its logarithm is a gain, a phase, a skew and a Gaussian process. The evidence picks the process's
size and smoothness, how much the readings scatter beyond their variances, and which are wild.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg, signal

from fxmodel.analysis.calibration.excerpts import MARGIN
from fxmodel.analysis.calibration.readings import Readings
from fxmodel.words.arithmetic import Array, Flags, Reals, Signal

_GAIN, _PHASE, _SKEW = range(3)
_FLAT_SPREADS = (0.3, 0.3, 1.0)  # nepers, radians and samples
_LAGS = np.arange(-24, 25) / 2  # of the process's terms, in samples
_SHARES = (0.87, 0.1, 0.03)  # of readings that are sound, noisier and wild
_WILD_VARIANCE = 0.1
_EXCESSES = np.geomspace(1e-2, 1e-11, 10)


def _spreads(size: float, width: float) -> Reals:
    """Of each parameter, for ripples of about `size` nepers that are `width` cycles wide."""
    shape = (1 + (np.pi * _LAGS * width) ** 2) ** -3
    return np.concatenate([_FLAT_SPREADS, size * shape / np.linalg.norm(shape)])


_PRIORS = [
    _spreads(size, width)
    for width in (0.6, 0.3, 0.15, 0.07)
    for size in np.geomspace(1e-5, 0.3, 10)
    if size < width
]
_TYPICAL, _STIFF = _spreads(0.01, 0.3), _spreads(0.003, 0.6)


def _basis(cycles: Reals) -> Signal:
    turn = -2j * np.pi * cycles[:, None]
    return np.hstack([np.ones_like(turn), np.full_like(turn, 1j), turn, np.exp(turn * _LAGS)])


@dataclass(frozen=True)
class Response:
    parameters: Reals
    errors: Reals  # a square root of their covariance

    @classmethod
    def delay(cls, samples: float) -> "Response":
        parameters = np.zeros_like(_TYPICAL)
        parameters[_SKEW] = samples
        return cls(parameters, np.diag(_TYPICAL))

    @property
    def phase(self) -> float:
        """The mixer's, in radians."""
        return float(self.parameters[_PHASE])

    def at(self, cycles: Reals) -> Signal:
        return np.asarray(_basis(cycles) @ self.parameters)

    def errors_at(self, cycles: Reals) -> Signal:
        """(frequencies, causes): what each independent cause of error adds, at one sigma."""
        return np.asarray(_basis(cycles) @ self.errors)

    def variance_at(self, cycles: Reals) -> Reals:
        return np.asarray(np.sum(np.abs(self.errors_at(cycles)) ** 2, axis=1))

    def inverse(self) -> Reals:
        """A long FIR that undoes all but the mixer's phase."""
        wanted = np.exp(1j * self.phase - self.at(np.linspace(0, 0.5, 8 * MARGIN + 1)))
        taps = np.roll(np.fft.irfft(wanted), MARGIN)[: 2 * MARGIN + 1]
        return np.asarray(taps * signal.windows.tukey(len(taps), 0.7))

    def unwrapped(self, readings: Readings) -> Readings:
        """The readings, each with the whole turns that bring its phase nearest to this."""
        turns = np.rint((self.at(readings.cycles) - readings.values).imag / (2 * np.pi))
        return Readings(readings.cycles, readings.values + 2j * np.pi * turns, readings.variances)


@dataclass(frozen=True)
class Fit:
    response: Response
    readings: Readings
    trusted: Flags
    excess: float  # the readings' variance beyond their own
    evidence: float


def typical_fit(readings: Readings) -> Response:
    """With one fixed prior, so that two sets of readings can be compared."""
    return _solve(_triangle(readings, 1 / (readings.variances + 1e-10)), _TYPICAL)[0]


def robust_fit(readings: Readings, least_excess: float) -> Fit:
    """Readings start as equals, so that a wild one cannot win by claiming to be precise."""
    fits: list[Fit] = []
    stiff_trust = np.ones(len(readings))
    for excess in _EXCESSES[least_excess <= _EXCESSES]:
        # A supple curve can bend to a wild reading, and then never doubts it; a stiff one cannot.
        variances = readings.variances + excess
        for _ in range(4):
            stiff = _solve(_triangle(readings, stiff_trust / variances), _STIFF)[0]
            stiff_trust = 1 / (1 + _misses(readings, stiff) / variances)
        starts = [stiff, *(fit.response for fit in fits[-1:])]
        fits.append(max((_refit(readings, start, excess) for start in starts), key=_evidence))
    return max(fits, key=_evidence)


def simplified(fit: Fit, skewed: bool) -> Fit:
    """With no ripple, and with no skew unless `skewed`. What was uncertain stays so."""
    weights, _, _ = _judge(fit.readings, fit.response, fit.excess)
    spreads = np.where(np.arange(len(_TYPICAL)) < _SKEW + skewed, _TYPICAL, 0)
    parameters = _solve(_triangle(fit.readings, weights), spreads)[0].parameters
    return replace(fit, response=Response(parameters, fit.response.errors))


def _evidence(fit: Fit) -> float:
    # A few readings are explained as well by scatter as by a curve. A curve is the likelier.
    return fit.evidence - np.log(fit.excess) / 4


def _refit(readings: Readings, start: Response, excess: float) -> Fit:
    weights, _, _ = _judge(readings, start, excess)
    triangle = _triangle(readings, weights)
    prior = max(_PRIORS, key=lambda spreads: _support(triangle, spreads))
    for _ in range(4):
        response, occam = _solve(_triangle(readings, weights), prior)
        weights, trusted, likelihood = _judge(readings, response, excess)
    return Fit(response, readings, trusted, float(excess), likelihood + occam)


def _judge(readings: Readings, response: Response, excess: float) -> tuple[Reals, Flags, float]:
    """Each reading is sound, noisier than it claims, or wild. Its weight follows from which."""
    own = readings.variances + excess
    variances = np.stack([own, 16 * own, own + _WILD_VARIANCE])
    odds = np.log(np.array(_SHARES)[:, None] / variances) - _misses(readings, response) / variances
    likelihoods = np.logaddexp.reduce(odds)
    chances = np.exp(odds - likelihoods)
    return np.sum(chances / variances, axis=0), chances[-1] < 0.5, float(likelihoods.sum())


def _misses(readings: Readings, response: Response) -> Reals:
    return np.asarray(np.abs(readings.values - response.at(readings.cycles)) ** 2)


def _triangle(readings: Readings, weights: Reals) -> Array:
    """The weighted equations, with their right-hand side as the last column, in few rows."""
    rows = (
        np.column_stack([_basis(readings.cycles), readings.values]) * np.sqrt(2 * weights)[:, None]
    )
    return np.asarray(np.linalg.qr(np.vstack([rows.real, rows.imag]), mode="r"))


def _with_prior(triangle: Array, spreads: Reals) -> Array:
    """The same with the prior's equations, for parameters in units of their spreads."""
    # The normal equations would square a range of 140 dB.
    rows = triangle * np.append(spreads, 1), np.eye(len(spreads), len(spreads) + 1)
    return np.asarray(np.linalg.qr(np.vstack(rows), mode="r"))


def _support(triangle: Array, spreads: Reals) -> float:
    """The log evidence for a prior."""
    diagonal = np.abs(np.diag(_with_prior(triangle, spreads)))
    return float(-np.log(diagonal[:-1]).sum() - diagonal[-1] ** 2 / 2)


def _solve(triangle: Array, spreads: Reals) -> tuple[Response, float]:
    """The response, and what its freedom takes from the log evidence."""
    solved = _with_prior(triangle, spreads)[:-1]
    root = linalg.solve_triangular(solved[:, :-1], np.eye(len(spreads)), check_finite=False)
    scaled = root @ solved[:, -1]
    occam = np.log(np.abs(np.diag(root))).sum() - scaled @ scaled / 2
    return Response(spreads * scaled, spreads[:, None] * root), float(occam)
