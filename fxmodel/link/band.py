"""Output SIR behind a down-converter, as a power mean over the band.

Skew, unequal filters and the equaliser make the mismatch differ with frequency, and the blocker
also comes straight through the filter's stopband. One coefficient can mend neither.
"""

from collections.abc import Collection

import numpy as np

from fxmodel.config import Config
from fxmodel.design.downconverter import DownconverterDesign
from fxmodel.link.adc import quadrature_response
from fxmodel.link.low_if import blocker_band, if_cycles, studied_downconverter
from fxmodel.link.metrics import decibels
from fxmodel.reference.estimators import mismatch_nu
from fxmodel.words.arithmetic import Array, Reals, Signal

WITH_TAPS = ("equaliser", "fir")
_POINTS_A_LOBE = 8


class Band:
    """The gains from the air to the output, with the taps of the `quantised` nodes rounded.

    The output is d - estimate * (d + g*), so each gain is a pair: to d, and to d + g*.
    """

    def __init__(self, cfg: Config, quantised: Collection[str] = ()) -> None:
        downconverter = studied_downconverter(cfg)
        assert downconverter
        self._cfg, self._nu = cfg, mismatch_nu(cfg.link.gain_db, cfg.link.phase_deg)
        self._equaliser = _equaliser_taps(downconverter, "equaliser" in quantised)
        taps = downconverter.quantised_taps if "fir" in quantised else downconverter.taps
        points = _POINTS_A_LOBE * (len(taps) // downconverter.decimate + len(self._equaliser))
        width = blocker_band(cfg, downconverter) / downconverter.decimate
        offsets = width * ((np.arange(points) + 0.5) / points - 0.5)
        centre = if_cycles(downconverter)
        self._signal, self._image = self._gains(centre + offsets) * _response(taps, offsets)
        self._stopband = self._gains(offsets - centre)[0] * _response(taps, offsets - 2 * centre)

    def rejection_db(self, estimate: Array | complex) -> Reals:
        """The signal's gain over the blocker's."""
        leak = _power(self._image, estimate) + _power(self._stopband, estimate)
        return decibels(_power(self._signal, estimate), leak)

    @property
    def best_estimate(self) -> complex:
        to_d, to_sum = self._image
        return complex(np.vdot(to_sum, to_d) / np.vdot(to_sum, to_sum))

    @property
    def floor(self) -> float:
        """The blocker's power gain over the signal's, at the best estimate."""
        return float(10 ** (-self.rejection_db(self.best_estimate) / 10))

    def _gains(self, cycles: Reals) -> Signal:
        """From the air at these frequencies, and from its mirror. d + g* is twice the I rail."""
        nu, mu = self._nu, 1 - self._nu.conjugate()
        q = quadrature_response(self._cfg, cycles) * _response(self._equaliser, cycles)
        same, crossed, ones = (1 + q) / 2, (1 - q) / 2, np.ones(len(cycles))
        return np.array([
            [same * mu + crossed * nu.conjugate(), ones],
            [same * nu + crossed * mu.conjugate(), ones],
        ])  # fmt: skip


def _response(taps: Reals, cycles: Reals) -> Signal:
    """Of an FIR, with the delay to its centre taken out."""
    turn = np.exp(-2j * np.pi * cycles)
    return np.asarray(np.polyval(taps[::-1], turn) / turn ** (len(taps) // 2))


def _equaliser_taps(downconverter: DownconverterDesign, quantised: bool) -> Reals:
    if (design := downconverter.equaliser) is None:
        return np.ones(1)
    return np.asarray(design.tap_codes * design.tap.step if quantised else design.taps)


def _power(gain: Signal, estimate: Array | complex) -> Reals:
    """The mean of |to_d - estimate * to_sum|^2, as a square about its least."""
    to_d, to_sum = gain
    scale = max(np.mean(np.abs(to_sum) ** 2), np.finfo(float).tiny)
    centre = np.mean(to_sum.conj() * to_d) / scale
    least = np.mean(np.abs(to_d - centre * to_sum) ** 2)
    return np.asarray(least + scale * np.abs(estimate - centre) ** 2)
