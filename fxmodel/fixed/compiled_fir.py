"""One filter, written for Numba to vectorise.

Codes travel as int32 and are multiplied into int64, which processors do four or more at a time.
"""

from typing import Any

import numpy as np

from fxmodel.words.arithmetic import Array, Codes, round_shift

TILE = 512  # outputs whose sums stay in the nearest cache
_AT_ONCE = 6  # pairs of taps in one pass over those sums


def fir(line: Array, codes: Codes, words: Codes, total: int, outputs: Array, at: int) -> int:
    """Put `total` samples into `outputs` from `at`, and count those that saturated."""
    factor, shift, highest, saturated, centre = words[1], words[2], words[3], 0, len(codes) // 2
    # Each place in a period of `factor` has a row, so that the samples of one tap lie side by side.
    rows = np.empty((factor, TILE + len(codes) // factor + 1), np.int32)
    pairs, sums = _pairs(codes, rows), np.empty(TILE, np.int64)
    for stream in range(line.shape[1]):
        for first in range(0, total, TILE):
            count, magnitudes = min(TILE, total - first), 0
            needed = (count - 1) * factor + len(codes)
            for channel in range(len(line)):
                _deal(line[channel, stream, first * factor :][:needed], rows)
                _sum(rows.reshape(-1), _place(centre, rows), codes[centre], pairs, sums[:count])
                magnitudes |= _round(sums[:count], shift, outputs[channel, stream, at + first :])
            if magnitudes > highest:
                saturated += _saturate(outputs[:, stream, at + first : at + first + count], highest)
    return saturated


def _place(tap: int, rows: Array) -> int:
    return int(tap % len(rows) * rows.shape[1] + tap // len(rows))


def _pairs(codes: Codes, rows: Array) -> Codes:
    """Where the two samples of each tap that is not zero lie, and the tap. Zeros fill a pass up."""
    pairs, count = np.zeros((len(codes) // 2 + _AT_ONCE, 3), np.int64), 0
    for near in range(len(codes) // 2):
        if codes[near]:
            pairs[count, 0], pairs[count, 1] = (
                _place(near, rows),
                _place(len(codes) - 1 - near, rows),
            )
            pairs[count, 2] = codes[near]
            count += 1
    return pairs[: count + -count % _AT_ONCE]


def _deal(samples: Array, rows: Array) -> None:
    factor, dealt = len(rows), 0
    # With a constant stride the compiler moves many at once.
    if factor == 2:
        dealt, even, odd = len(samples) // 2, rows[0], rows[1]
        for n in range(dealt):
            even[n], odd[n] = samples[np.uint64(2 * n)], samples[np.uint64(2 * n + 1)]
    for place in range(factor):
        row, taken = rows[place, dealt:], samples[dealt * factor + place :]
        count = (len(taken) + factor - 1) // factor
        if factor == 4:
            for n in range(count):
                row[n] = taken[np.uint64(4 * n)]
        else:
            for n in range(count):
                row[n] = taken[np.uint64(factor * n)]


def _sum(samples: Array, centre: int, centre_tap: int, pairs: Codes, sums: Codes) -> None:
    for n in range(len(sums)):
        sums[n] = samples[np.uint64(centre + n)] * np.int32(centre_tap)
    for at in range(0, len(pairs), _AT_ONCE):
        a, b, c = _row(pairs, at), _row(pairs, at + 1), _row(pairs, at + 2)
        d, e, f = _row(pairs, at + 3), _row(pairs, at + 4), _row(pairs, at + 5)
        for n in range(len(sums)):
            total = _product(samples, a, n) + _product(samples, b, n) + _product(samples, c, n)
            total += _product(samples, d, n) + _product(samples, e, n) + _product(samples, f, n)
            sums[n] += total


def _row(pairs: Codes, n: int) -> tuple[int, int, int]:
    return pairs[n, 0], pairs[n, 1], pairs[n, 2]


def _product(samples: Array, pair: tuple[int, int, int], n: int) -> Any:
    near, far, tap = pair
    return np.int32(samples[np.uint64(near + n)] + samples[np.uint64(far + n)]) * np.int32(tap)


def _round(sums: Codes, shift: int, output: Array) -> Any:
    """Gives every bit that any output needs beside its sign."""
    magnitudes = np.int32(0)
    for n in range(len(sums)):
        output[n] = code = np.int32(round_shift(sums[n], shift))
        magnitudes = np.int32(magnitudes | code ^ code >> 31)
    return magnitudes


def _saturate(outputs: Array, highest: int) -> int:
    saturated = 0
    for n in range(outputs.shape[1]):
        changed = False
        for channel in range(len(outputs)):
            kept = min(max(outputs[channel, n], ~highest), highest)
            changed |= kept != outputs[channel, n]
            outputs[channel, n] = kept
        saturated += changed
    return saturated
