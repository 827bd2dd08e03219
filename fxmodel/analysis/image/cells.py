"""Cells of time and frequency, and how much of one signal's cells leaks into another's."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from fxmodel.words.arithmetic import Array

MAIN_LOBE = 4  # bins either side of a tone; beyond them it is 100 dB down
# Neighbouring cells repeat each other, so a sum over them varies this many times more.
REDUNDANCY = 2.3


@cache
def _window(size: int) -> Array:
    window = np.kaiser(size + 1, 13)[:-1]
    return np.asarray(window / np.sqrt(np.mean(window**2)), dtype=np.float32)


def cells(samples: Array, size: int) -> Array:
    """(..., frames, bins), in the FFT's order. Frames overlap by half; noise keeps its power."""
    if samples.shape[-1] < size:
        return np.zeros((*samples.shape[:-1], 0, size), dtype=np.complex64)
    frames = np.lib.stride_tricks.sliding_window_view(np.asarray(samples, np.complex64), size, -1)
    return np.fft.fft(frames[..., :: size // 2, :] * _window(size), norm="ortho")


def mirrored(spectra: Array) -> Array:
    """The cells of the signal's conjugate."""
    return np.roll(spectra[:, ::-1], 1, axis=1).conj()


def power(spectra: Array) -> Array:
    return np.asarray(spectra.real**2 + spectra.imag**2)


def nearby(values: Array) -> Array:
    """The mean over three frames and seven bins, which hold about nine independent cells."""
    # Plain sums: a running one would leave a burst's rounding error in the gap after it.
    values = np.concatenate([values[..., -3:], values, values[..., :3]], axis=-1)
    twos = values[..., :-1] + values[..., 1:]
    sevens = twos[..., :-5] + twos[..., 2:-3] + twos[..., 4:-1] + values[..., 6:]
    sevens = np.concatenate([sevens[..., :1, :], sevens, sevens[..., -1:, :]], axis=-2)
    return np.asarray((sevens[..., :-2, :] + sevens[..., 1:-1, :] + sevens[..., 2:, :]) * (1 / 21))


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

    @property
    def shared(self) -> Array:
        """The information that the two have in common, which the right correction makes least."""
        return np.asarray(np.log(np.maximum(self.victim / self.unexplained, 1)))
