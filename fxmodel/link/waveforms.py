"""Random signals of unit mean power, shaped (trials, samples)."""

import numpy as np
from numpy.random import Generator

from fxmodel.words.arithmetic import Signal

Shape = tuple[int, int]

_QAM_LEVELS = np.arange(-7, 8, 2) / np.sqrt(42)
_QAM_POINTS = (_QAM_LEVELS[:, None] + 1j * _QAM_LEVELS).ravel()
_SCATTERERS = 16
_BURST_LENGTH = 100


def gaussian(rng: Generator, shape: Shape) -> Signal:
    return rng.standard_normal((*shape, 2)).view(np.complex128)[..., 0] * np.sqrt(0.5)


def qam64(rng: Generator, shape: Shape) -> Signal:
    return _QAM_POINTS[rng.integers(len(_QAM_POINTS), size=shape)]


def confined(white: Signal, band: float) -> Signal:
    """The same power, in the middle `band` of the sample rate."""
    if band == 1:
        return white
    inside = np.abs(np.fft.fftfreq(white.shape[-1])) <= band / 2
    return np.asarray(np.fft.ifft(np.fft.fft(white) * (inside / np.sqrt(inside.mean()))))


def noise(rng: Generator, shape: Shape, band: float) -> Signal:
    return confined(gaussian(rng, shape), band)


def qam(rng: Generator, shape: Shape, band: float) -> Signal:
    return confined(qam64(rng, shape), band)


def tone(rng: Generator, shape: Shape, band: float) -> Signal:
    cycles, phase = rng.uniform(-0.4, 0.4, (shape[0], 1)), rng.uniform(0, 1, (shape[0], 1))
    return np.exp(2j * np.pi * (band * cycles * np.arange(shape[1]) + phase))


def bursts(rng: Generator, shape: Shape, band: float) -> Signal:
    """Noise that is on for a random half of its slots."""
    slots = rng.random((shape[0], shape[1] // _BURST_LENGTH + 2)) < 0.5
    slot = (np.arange(shape[1]) + rng.integers(_BURST_LENGTH, size=(shape[0], 1))) // _BURST_LENGTH
    return noise(rng, shape, band) * np.take_along_axis(slots, slot, axis=1) * np.sqrt(2)


def jakes(rng: Generator, shape: Shape, doppler: float) -> Signal:
    """Rayleigh fading from scatterers all around; `doppler` is in cycles a sample."""
    trials, samples = shape
    turn = 2j * np.pi * doppler * np.cos(rng.uniform(0, 2 * np.pi, (trials, _SCATTERERS)))
    amplitudes = gaussian(rng, (trials, _SCATTERERS)) / np.sqrt(_SCATTERERS)
    # Splitting time into coarse and fine steps needs only 2 sqrt(samples) exponentials.
    steps = np.arange(int(np.sqrt(samples)) + 1)
    coarse = amplitudes[:, None] * np.exp(turn[:, None] * (len(steps) * steps)[:, None])
    return (coarse @ np.exp(turn[..., None] * steps)).reshape(trials, -1)[:, :samples]


BLOCKERS = {"noise": noise, "qam": qam, "tone": tone, "bursts": bursts}
