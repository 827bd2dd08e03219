"""Numba loops around the down-converter's own arithmetic, for long inputs.

Codes travel as int32 and are multiplied into int64, which processors do four or more at a time.
"""

from typing import Any

import numpy as np

from fxmodel.design.downconverter import DC_MEMORY_BITS
from fxmodel.fixed.jit import compiled
from fxmodel.fixed.mixer import mixer
from fxmodel.fixed.oscillator import waves
from fxmodel.reference.dc_block import COUNTED, LAG, MEANS, MEMORY, PREVIOUS, REPEATS, STUCK, TOTAL
from fxmodel.words.arithmetic import Array, Codes, round_shift

_TILE = 512  # outputs whose sums stay in the nearest cache
_AT_ONCE = 4  # pairs of taps in one pass over those sums


def _row(pairs: Codes, n: int) -> tuple[int, int, int]:
    return pairs[n, 0], pairs[n, 1], pairs[n, 2]


def _product(samples: Array, pair: tuple[int, int, int], n: int) -> Any:
    near, far, tap = pair
    return np.int32(samples[np.uint64(near + n)] + samples[np.uint64(far + n)]) * np.int32(tap)


@compiled
def dc_block(rails: Array, finer: int, levels: Codes, counts: Codes, centred: Array) -> None:
    """Fill `centred` (2, streams, samples), before saturation."""
    for stream in range(rails.shape[1] if rails.size else 0):
        i, q, kept = rails[0, stream], rails[1, stream], levels[stream]
        count, repeats = counts[stream, COUNTED], counts[stream, REPEATS]
        before = kept[PREVIOUS, 0], kept[PREVIOUS, 1]
        if repeats < 0:
            before, repeats = (np.int64(i[0]) << finer, np.int64(q[0]) << finer), STUCK
        total, means = (kept[TOTAL, 0], kept[TOTAL, 1]), kept[MEANS:]
        mean = means[count % LAG, 0], means[count % LAG, 1]
        out_i, out_q = centred[0, stream], centred[1, stream]
        for n in range(len(i)):
            sample = np.int64(i[n]) << finer, np.int64(q[n]) << finer
            repeats, before = repeats + 1 if sample == before else 0, sample
            if repeats >= STUCK:
                out_i[n] = out_q[n] = 0
                continue
            count += 1
            at = np.uint64(count & (LAG - 1))
            total = total[0] + sample[0], total[1] + sample[1]
            if count > MEMORY:
                total = total[0] - means[at, 0], total[1] - means[at, 1]
                mean = total[0] >> DC_MEMORY_BITS, total[1] >> DC_MEMORY_BITS
            elif count & (count - 1) == 0:
                mean = total[0] // count, total[1] // count
            means[at, 0], means[at, 1] = mean
            out_i[n], out_q[n] = sample[0] - mean[0], sample[1] - mean[1]
        kept[PREVIOUS, 0], kept[PREVIOUS, 1] = before
        kept[TOTAL, 0], kept[TOTAL, 1] = total
        counts[stream, COUNTED], counts[stream, REPEATS] = count, min(repeats, STUCK)


@compiled
def mix(
    samples: Array, start: int, step: int, sine: Codes, slopes: Codes, shift: int, mixed: Array
) -> None:
    """Fill `mixed` (4, streams, samples)."""
    cosines, sines = np.empty((2, samples.shape[2]), np.int32)
    for n in range(len(sines)):
        cosines[n], sines[n] = waves(start + n * step, sine, slopes)
    for stream in range(samples.shape[1]):
        i, q = samples[0, stream], samples[1, stream]
        d_re, d_im, g_re, g_im = (
            mixed[0, stream],
            mixed[1, stream],
            mixed[2, stream],
            mixed[3, stream],
        )
        for n in range(len(sines)):
            d_re[n], d_im[n], g_re[n], g_im[n] = mixer((i[n], q[n]), (cosines[n], sines[n]), shift)


@compiled
def fir(line: Array, codes: Codes, factor: int, shift: int, highest: int, outputs: Array) -> int:
    """Fill `outputs` (4, streams, samples), and count the samples that saturated."""
    saturated, centre = 0, len(codes) // 2
    # Each place in a block has a row, so that the samples of one tap lie side by side.
    rows = np.empty((factor, _TILE + len(codes) // factor + 1), np.int32)
    offsets = np.arange(len(codes)) % factor * rows.shape[1] + np.arange(len(codes)) // factor
    used = np.flatnonzero(codes[:centre])
    pairs = np.zeros((-(-len(used) // _AT_ONCE) * _AT_ONCE, 3), np.int64)
    for n, near in enumerate(used):
        pairs[n, 0], pairs[n, 1], pairs[n, 2] = offsets[near], offsets[-1 - near], codes[near]
    sums, clipped = np.empty(_TILE, np.int64), np.empty(_TILE, np.bool_)
    for stream in range(line.shape[1]):
        for first in range(0, outputs.shape[2], _TILE):
            count = min(_TILE, outputs.shape[2] - first)
            clipped[:] = False
            for channel in range(len(line)):
                _deal(line[channel, stream, first * factor :][: count * factor + len(codes)], rows)
                _sum(rows.reshape(-1), offsets[centre], codes[centre], pairs, sums[:count])
                output = outputs[channel, stream, first:]
                for n in range(count):
                    rounded = round_shift(sums[n], shift)
                    clipped[n] |= (rounded > highest) | (rounded < ~highest)
                    output[n] = min(max(rounded, ~highest), highest)
            saturated += int(np.count_nonzero(clipped[:count]))
    return saturated


def _deal(samples: Array, rows: Array) -> None:
    factor = len(rows)
    for place in range(factor):
        row, taken = rows[place], samples[place:]
        count = (len(taken) + factor - 1) // factor
        # With a constant stride the compiler moves many at once.
        if factor == 2:
            for n in range(count):
                row[n] = taken[np.uint64(2 * n)]
        elif factor == 4:
            for n in range(count):
                row[n] = taken[np.uint64(4 * n)]
        else:
            for n in range(count):
                row[n] = taken[np.uint64(factor * n)]


def _sum(samples: Array, centre: int, centre_tap: int, pairs: Codes, sums: Codes) -> None:
    for n in range(len(sums)):
        sums[n] = samples[np.uint64(centre + n)] * np.int32(centre_tap)
    for first in range(0, len(pairs), _AT_ONCE):
        a, b, c, d = (
            _row(pairs, first),
            _row(pairs, first + 1),
            _row(pairs, first + 2),
            _row(pairs, first + 3),
        )
        for n in range(len(sums)):
            sums[n] += (
                _product(samples, a, n)
                + _product(samples, b, n)
                + _product(samples, c, n)
                + _product(samples, d, n)
            )
