"""Cells of time and frequency, and how much of one signal's cells leaks into another's."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import fft, ndimage

from fxmodel.words.arithmetic import Array

MAIN_LOBE = 4  # bins either side of a tone; beyond them it is 100 dB down
# Neighbouring cells repeat each other, so a sum over them varies this many times more.
REDUNDANCY = 2.3
_NEIGHBOURHOOD = (3, 7)  # frames and bins, which hold about nine independent cells


@cache
def _window(size: int) -> Array:
    window = np.kaiser(size + 1, 13)[:-1]
    return np.asarray(window / np.linalg.norm(window), dtype=np.float32)


def cells(samples: Array, size: int) -> Array:
    """(frames, bins), in the FFT's order. Frames overlap by half; white noise keeps its power."""
    if len(samples) < size:
        return np.zeros((0, size), dtype=np.complex64)
    frames = np.lib.stride_tricks.sliding_window_view(samples.astype(np.complex64), size)
    return np.asarray(fft.fft(frames[:: size // 2] * _window(size)))


def mirrored(spectra: Array) -> Array:
    """The cells of the signal's conjugate."""
    return np.roll(spectra[:, ::-1], 1, axis=1).conj()


def power(spectra: Array) -> Array:
    return np.asarray(spectra.real**2 + spectra.imag**2)


def nearby(values: Array) -> Array:
    """The mean over each cell's neighbourhood."""
    # Plain sums: a running one would leave a burst's rounding error in the gap after it.
    for axis, (count, edge) in enumerate(zip(_NEIGHBOURHOOD, ("reflect", "wrap"), strict=True)):
        values = ndimage.correlate1d(values, np.full(count, 1 / count), axis, mode=edge)
    return values


@dataclass(frozen=True)
class Neighbourhoods:
    """The powers around each cell of a victim and of the source that leaks into it."""

    victim: Array
    source: Array
    unexplained: Array  # the victim's, once the source is taken out; its inverse is the best weight

    @classmethod
    def of(cls, victim: Array, source: Array) -> "Neighbourhoods":
        victims, sources = nearby(power(victim)), nearby(power(source))
        tiny = np.finfo(np.float32).tiny ** 0.5
        explained = power(nearby(victim * source.conj()) / np.sqrt(sources + tiny))
        # Single precision can resolve no less.
        least = 1e-6 * victims + 1e-13 * sources + tiny
        return cls(victims, sources, np.maximum(victims - explained, least))
