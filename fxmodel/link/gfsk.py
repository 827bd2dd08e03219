"""Gaussian frequency-shift keying with an index and a BT of 1/2, and a receiver for it."""

import numpy as np

from fxmodel.words.arithmetic import Flags, Signal

# The Gaussian filter's standard deviation at a BT of 1/2, in bits.
_SMOOTHING = np.sqrt(np.log(2)) / np.pi
# The channel filter's cut-off in cycles a bit, and its length in bits.
CUT_OFF = 0.6
_FILTER_BITS = 8


def modulate(bits: Flags, period: int) -> Signal:
    """(..., bits) to a signal of power 1, with `period` samples a bit and one more at its end."""
    from scipy.ndimage import gaussian_filter1d

    turns = np.repeat(np.where(bits, 0.25, -0.25) / period, period, axis=-1)
    phase = np.cumsum(np.insert(turns, 0, 0, axis=-1), axis=-1)
    smooth = gaussian_filter1d(phase, _SMOOTHING * period, mode="nearest")
    return np.asarray(np.exp(2j * np.pi * smooth))


def demodulate(signal: Signal, period: int) -> Flags:
    """Each bit is the way that the phase turns across it, behind a channel filter."""
    from scipy.ndimage import convolve1d

    time = np.linspace(-_FILTER_BITS / 2, _FILTER_BITS / 2, _FILTER_BITS * period + 1)
    taps = np.sinc(2 * CUT_OFF * time) * np.hamming(len(time))
    edges = convolve1d(signal, taps, mode="constant")[..., ::period]
    return np.asarray((edges[..., 1:] * edges[..., :-1].conj()).imag > 0)
