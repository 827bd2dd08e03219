"""Correlates baseband with the training at every carrier offset of a range."""

import math

import numpy as np
import scipy  # which loads its parts only when a search uses them
from numpy.lib.stride_tricks import sliding_window_view

from fxmodel.words.arithmetic import Array, Reals, Signal

# Even the shortest training is tried at offsets this close, in cycles a sample.
_WIDEST_STEP = 1 / 64
_PADDING = 8


class OffsetBank:
    """Offsets are in cycles a sample. A bin is one cycle across the training."""

    def __init__(self, training: Signal, reach: float) -> None:
        self._training, self._length = training, len(training)
        self._half_bin = 1 / (2 * self._length)
        # Whole steps to a bin: a chirp that is a sample late looks a bin off, and must lose alike.
        step = self._half_bin / math.ceil(self._half_bin / _WIDEST_STEP)
        steps = round(reach / step)
        self.offsets = np.arange(-steps, steps + 1) * step
        self._size = max(1 << (3 * self._length).bit_length(), 256)
        self._filters = [self._filter(offset) for offset in self.offsets]

    def match(self, x: Signal, near: float | None = None) -> Reals:
        """The share of each window's energy that the training explains, at its best offset.

        With `near`, only the offsets within half a bin of that are tried.
        """
        filters = self._filters
        if near is not None:
            filters = [self._filter(near + part * self._half_bin) for part in (-0.5, 0, 0.5)]
        count, hop = len(x) - self._length + 1, self._size - self._length + 1
        padded = np.pad(x.astype(np.complex64), (0, -count % hop))
        spectra = scipy.fft.fft(sliding_window_view(padded, self._size)[::hop])
        best = np.zeros(spectra.shape, dtype=np.float32)
        for response in filters:
            np.maximum(best, np.abs(scipy.fft.ifft(spectra * response, overwrite_x=True)), out=best)
        running = np.cumsum(np.abs(np.append(0, x)) ** 2)
        floor = 1e-12 * running[-1] + np.finfo(float).tiny  # above the rounding of both sums
        energy = running[self._length :] - running[: -self._length] + floor
        return np.asarray(best[:, :hop].ravel()[:count].astype(float) ** 2 / energy)

    def _filter(self, offset: float) -> Array:
        shifted = turned(self._training, offset) / math.sqrt(self._length)
        return np.asarray(scipy.fft.fft(shifted, self._size).conj(), dtype=np.complex64)


def offset_of(windows: Signal, training: Signal, centre: float, reach: float) -> Reals:
    """Each window's offset, sought up to half a bin beyond `reach` from `centre`."""
    size = scipy.fft.next_fast_len(_PADDING * len(training))
    spectra = np.abs(scipy.fft.fft(windows * training.conj(), size))
    allowed = np.abs(scipy.fft.fftfreq(size) - centre) <= reach + 0.5 / len(training)
    peak = np.argmax(spectra * allowed, axis=1)
    low, top, high = (spectra[np.arange(len(peak)), (peak + n) % size] for n in (-1, 0, 1))
    bend = np.maximum(2 * top - low - high, np.finfo(float).tiny)
    between = np.clip(high - low, -bend, bend) / (2 * bend)
    return np.asarray(scipy.fft.fftfreq(size)[peak] + between / size)


def turned(windows: Signal, offsets: Reals | float) -> Signal:
    """Each window, moved up in frequency by its offset."""
    cycles = np.multiply.outer(offsets, np.arange(windows.shape[-1]))
    return np.asarray(windows * np.exp(2j * np.pi * cycles))
