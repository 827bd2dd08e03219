"""The paper's equations."""

import numpy as np

from fxmodel.design.formats import GAIN_SIXTEENTHS, PHASE_SIXTEENTHS
from fxmodel.words.arithmetic import Array, Flags, Reals, Signal


def mismatch_nu(gain_db: float, phase_deg: float) -> complex:
    """nu for a gain and a phase mismatch; mu is 1 - conj(nu)."""
    return complex(1 - 10 ** (gain_db / 20) * np.exp(-1j * np.deg2rad(phase_deg))) / 2


def gain_and_phase(nu: Array | complex) -> tuple[Reals, Reals]:
    """The mismatch in dB and degrees."""
    ratio = np.asarray(1 - 2 * nu)
    return 20 * np.log10(np.abs(ratio)), -np.angle(ratio, deg=True)


def second_moments(w1: Signal, w2: Signal) -> Signal:
    """(w1^H w1, w2^H w2, w2^H w1) over the last axis."""
    return np.stack([np.vecdot(w1, w1), np.vecdot(w2, w2), np.vecdot(w2, w1)])


def subspace_nu(moments: Signal) -> Signal:
    """The closed-form solve. It is NaN where the moments give no estimate."""
    power1, power2, cross = moments
    with np.errstate(all="ignore"):
        mu_nu = cross / (power1.real + power2.real + 2 * cross.real)
        return (1 - np.sqrt(1 - 4 * (mu_nu.real + mu_nu.imag**2))) / 2 + 1j * mu_nu.imag


def least_squares_nu(moments: Signal) -> Signal:
    _, power2, cross = moments
    with np.errstate(all="ignore"):
        return cross / (power2 + cross)


def solve(moments: Signal, regresses: bool) -> Signal:
    return least_squares_nu(moments) if regresses else subspace_nu(moments)


def to_coefficients(nu: Array) -> Reals:
    """The compensator's (gain, phase): 1/(2D) - 1/2 and Im(nu)/D, with D = 1 - 2 Re(nu)."""
    with np.errstate(all="ignore"):
        return np.stack([nu.real, nu.imag]) / (1 - 2 * nu.real)


def to_nu(coefficients: Reals) -> Signal:
    gain, phase = coefficients
    return (gain + 1j * phase) / (1 + 2 * gain)


def in_supported_range(coefficients: Reals) -> Flags:
    gain, phase = 16 * coefficients[0] + 8, 16 * coefficients[1]
    return (
        (gain >= GAIN_SIXTEENTHS[0])
        & (gain < GAIN_SIXTEENTHS[1])
        & (phase >= PHASE_SIXTEENTHS[0])
        & (phase < PHASE_SIXTEENTHS[1])
    )


def compensate(d: Signal, g: Signal, nu: Signal) -> Signal:
    """(mu* d - nu g*) / (|mu|^2 - |nu|^2)."""
    return ((1 - nu) * d - nu * g.conj()) / (1 - 2 * nu.real)
