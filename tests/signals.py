"""Recordings with a known mismatch, made without the project's own link simulator."""

import numpy as np
from scipy.signal import resample_poly

from fxmodel import load_config
from fxmodel.link.metrics import image_rejection_db
from fxmodel.reference.estimators import mismatch_nu
from fxmodel.training.nulling import sequence
from tests.helpers import EXAMPLES, NU

WIFI_FILE = EXAMPLES / "wifi.toml"
WIFI = load_config(WIFI_FILE)
SPACING = 1100


def noise(rng, count):
    return rng.normal(0, np.sqrt(0.5), (count, 2)) @ [1, 1j]


def mismatched(signal):
    return (1 - np.conj(NU)) * signal + NU * signal.conj()


def wifi_like(packets_db=(0,) * 8, blocker_db=10, noise_db=-30, seed=0):
    """ADC samples at 80 MS/s with a peak of 0.9, and where the trainings start at 20 MS/s.

    Each packet has its own transmitter: level, carrier offset, echoes and fraction of a sample.
    """
    rng, count = np.random.default_rng(seed), (len(packets_db) + 1) * SPACING
    starts = np.arange(len(packets_db)) * SPACING + rng.integers(200, 350, len(packets_db))
    wanted = np.zeros(4 * count, dtype=complex)
    for start, level_db in zip(starts, packets_db, strict=True):
        packet = np.concatenate([sequence(WIFI.frame, WIFI.training), noise(rng, 500)])
        packet = np.convolve(packet, np.append(1, noise(rng, 4) * [0.4, 0.3, 0.2, 0.1]))
        packet *= np.exp(2j * np.pi * rng.uniform(-60e3, 60e3) / 20e6 * np.arange(len(packet)))
        first = 4 * start + rng.integers(-2, 2)
        wanted[first : first + 4 * len(packet)] += 10 ** (level_db / 20) * resample_poly(
            packet, 4, 1
        )
    blocker = 10 ** (blocker_db / 20) * resample_poly(noise(rng, count), 4, 1)
    turn = np.exp(2j * np.pi * 17 / 80 * np.arange(4 * count))
    floor = 2 * 10 ** (noise_db / 20) * noise(rng, 4 * count)
    adc = mismatched(wanted * turn + blocker * turn.conj() + floor)
    return 0.9 * adc / np.abs(adc).max(), starts


def pairs(signal):
    return np.c_[signal.real, signal.imag]


def rejection_db(report):
    return float(image_rejection_db(mismatch_nu(report["gain_db"], report["phase_deg"]), NU))
