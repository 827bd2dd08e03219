"""Numba loops around the blocks' own arithmetic, for long inputs.

NumPy needs a pass over memory for each operation.
"""

from typing import Any

import numpy as np

from fxmodel.fixed.compensator import correction
from fxmodel.fixed.jit import compiled
from fxmodel.fixed.pair import pair
from fxmodel.words.arithmetic import Array, Codes, Flags, Signal, round_shift

_ZERO: Any = 0  # the blocks' arithmetic is typed for arrays


@compiled
def quantise(d: Signal, g: Signal, bits: int, codes: Array) -> bool:
    """Fill `codes` (4, samples). False if any value is out of range or NaN."""
    scale, inside = float(1 << (bits - 1)), True
    for n in range(len(d)):
        for part, value in enumerate((d[n].real, d[n].imag, g[n].real, g[n].imag)):
            nearest = np.rint(value * scale)
            fits = (nearest >= -scale) & (nearest < scale)
            inside &= fits
            codes[part, n] = np.int32(nearest if fits else 0.0)
    return inside


@compiled
def quantise_adc(values: Array, scale: float, highest: int, rails: Array) -> int:
    """Fill `rails` (2, samples) from i and q in turn. Count those that clip, or give -1 for NaN."""
    clipped, finite = 0, True
    for n in range(rails.shape[1]):
        i, q = np.float64(values[np.uint64(2 * n)]), np.float64(values[np.uint64(2 * n + 1)])
        finite &= bool((abs(i) < np.inf) & (abs(q) < np.inf))
        i, q = np.rint(i * scale), np.rint(q * scale)
        kept = _clipped(i, np.float64(highest)), _clipped(q, np.float64(highest))
        clipped += int((kept[0] != i) | (kept[1] != q))
        rails[0, n], rails[1, n] = np.int32(kept[0]), np.int32(kept[1])
    return clipped if finite else -1


@compiled
def project(windows: Array, entries: Codes, mac: Codes) -> None:
    """Fill `mac` (4, streams, frames, rows) from input windows, one ROM entry at a time."""
    pairs = np.empty((windows.shape[3], 4), np.int64)
    for stream in range(windows.shape[1]):
        for frame in range(windows.shape[2]):
            for n in range(len(pairs)):
                pairs[n, 0], pairs[n, 1], pairs[n, 2], pairs[n, 3] = pair(
                    _sample(windows, stream, frame, n)
                )
            row = u_re = u_im = v_re = v_im = 0
            for entry in range(len(entries)):
                q_re, q_im, at = entries[entry, 0], entries[entry, 1], np.uint64(entries[entry, 2])
                u_re += q_re * pairs[at, 0] - q_im * pairs[at, 1]
                u_im += q_re * pairs[at, 1] + q_im * pairs[at, 0]
                v_re += q_re * pairs[at, 2] - q_im * pairs[at, 3]
                v_im += q_re * pairs[at, 3] + q_im * pairs[at, 2]
                if entries[entry, 3]:
                    for part, total in enumerate((u_re, u_im, v_re, v_im)):
                        mac[part, stream, frame, row] = total
                    row += 1
                    u_re = u_im = v_re = v_im = 0


@compiled
def sample_sums(windows: Array, sums: Codes) -> None:
    """Fill `sums` (uu, vv, uv and balance, streams, windows)."""
    for stream in range(windows.shape[1]):
        for window in range(windows.shape[2]):
            uu = vv = uv = balance = _ZERO
            for n in range(windows.shape[3]):
                u_re, u_im, v_re, v_im = pair(_sample(windows, stream, window, n))
                uu += u_re * u_re + u_im * u_im
                vv += v_re * v_re + v_im * v_im
                uv += u_re * v_im - u_im * v_re
                balance += u_re * v_re + u_im * v_im
            for part, total in enumerate((uu, vv, uv, balance)):
                sums[part, stream, window] = total


@compiled
def clipped_or_muted(samples: Array, highest: int, flags: Flags) -> None:
    """Fill `flags` (samples) from (4, samples)."""
    for n in range(len(flags)):
        a, b, c, d = samples[0, n], samples[1, n], samples[2, n], samples[3, n]
        at_a_rail = (max(a, b, c, d) == highest) | (min(a, b, c, d) == ~highest)
        flags[n] = at_a_rail | (a | b | c | d == 0)


@compiled
def compensate(
    samples: Array, coefficients: Codes, lengths: Codes, words: tuple[int, int, int], output: Array
) -> int:
    """Fill `output` (2, streams, samples), and count the samples that saturated."""
    fraction, shift, highest = words
    saturated = 0
    for stream in range(samples.shape[1]):
        start = 0
        for frame, length in enumerate(lengths):
            applied = coefficients[0, stream, frame], coefficients[1, stream, frame]
            for n in range(np.uint64(start), np.uint64(start + length)):
                real, imag = correction(pair(_sample(samples, stream, n)), applied, fraction)
                real, imag = round_shift(real, shift), round_shift(imag, shift)
                saturated += int((max(real, imag) > highest) | (min(real, imag) < ~highest))
                output[0, stream, n] = min(max(real, ~highest), highest)
                output[1, stream, n] = min(max(imag, ~highest), highest)
            start += length
    return saturated


@compiled
def to_complex(codes: Array, step: float, signal: Signal) -> None:
    """Fill `signal` (streams, samples)."""
    for stream in range(signal.shape[0]):
        for n in range(signal.shape[1]):
            signal[stream, n] = complex(codes[0, stream, n] * step, codes[1, stream, n] * step)


def _sample(codes: Array, *index: int) -> Any:
    return (
        np.int64(codes[(0, *index)]),
        np.int64(codes[(1, *index)]),
        np.int64(codes[(2, *index)]),
        np.int64(codes[(3, *index)]),
    )


def _clipped(value: Any, highest: Any) -> Any:
    value = value if value < highest else highest
    return value if value > -highest - 1 else -highest - 1
