"""Output SIR and SINR."""

import numpy as np

from fxmodel.config.link import Link
from fxmodel.reference.estimators import mismatch_nu
from fxmodel.words.arithmetic import Array, Reals, Signal

# Keeps a perfect or an absent signal finite.
LIMIT_DB = 200.0


def decibels(power: Array | float, reference: Array | float) -> Reals:
    tiny = np.finfo(float).tiny
    ratio_db = 10 * (np.log10(np.maximum(power, tiny)) - np.log10(np.maximum(reference, tiny)))
    return np.clip(ratio_db, -LIMIT_DB, LIMIT_DB)


def image_rejection_db(estimate: Array | complex, nu: complex) -> Reals:
    """The signal's gain over the image's, when `estimate` corrects a mismatch of `nu`."""
    signal = 1 - estimate - np.conj(nu)
    return decibels(np.abs(signal) ** 2, np.abs(nu - estimate) ** 2)


def output_sir_db(estimate: Array, link: Link) -> Reals:
    """The paper's measure: from the coefficients and the mean powers of signal and blocker."""
    return link.sir_in_db + image_rejection_db(estimate, mismatch_nu(link.gain_db, link.phase_deg))


def output_sinr_db(output: Signal, wanted: Signal) -> Reals:
    """Of one frame (the last axis), against the noise-free signal after one complex gain."""
    gain = np.vecdot(wanted, output) / np.vecdot(wanted, wanted).real
    fitted = gain[..., None] * wanted
    return decibels(np.vecdot(fitted, fitted).real, np.sum(np.abs(output - fitted) ** 2, axis=-1))


def closed_form_quantiles(probabilities: Reals, snr_db: float, rows: int) -> Reals:
    """Inverts P(SIR < x) = exp(-N SNR / x), for N rows and a blocker well above the noise."""
    return snr_db + decibels(rows, -np.log(probabilities))
