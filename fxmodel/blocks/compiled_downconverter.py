"""Numba loops around the down-converter's own arithmetic, for long inputs.

Codes travel as int32 and are multiplied into int64, which processors do four or more at a time.
"""

import numpy as np

from fxmodel.blocks.jit import compiler
from fxmodel.blocks.mixer import mixer
from fxmodel.blocks.oscillator import waves
from fxmodel.design.frontend import DC_MEMORY_BITS
from fxmodel.reference.dc_block import (
    COUNTED,
    LEAK,
    MEAN,
    MEMORY,
    NEXT_LEAK,
    PREVIOUS,
    REPEATS,
    RUN,
    STUCK,
    TOTAL,
)
from fxmodel.words.arithmetic import Array, Codes, round_shift

_compiled = compiler(round_shift, waves, mixer)
_TILE = 512  # outputs whose sums stay in the nearest cache


@_compiled
def dc_block(
    rails: Array, finer: int, highest: int, levels: Codes, counts: Codes, centred: Array
) -> int:
    """Fill `centred` (2, streams, samples), and count the samples that saturated."""
    saturated = 0
    live, clipped = np.empty(rails.shape[2], np.bool_), np.empty(rails.shape[2], np.bool_)
    for stream in range(rails.shape[1] if rails.size else 0):
        _find_live(rails[0, stream], rails[1, stream], finer, levels[stream], counts[stream], live)
        clipped[:] = False
        for rail in range(2):
            samples, kept, output = (
                rails[rail, stream],
                levels[stream, :, rail],
                centred[rail, stream],
            )
            total, mean, leak, next_leak = kept[TOTAL], kept[MEAN], kept[LEAK], kept[NEXT_LEAK]
            count = counts[stream, COUNTED]
            for n in range(len(samples)):
                if not live[n]:
                    output[n] = 0
                    continue
                sample = np.int64(samples[n]) << finer
                count += 1
                total += sample - leak
                if count >= MEMORY:
                    mean = total >> DC_MEMORY_BITS
                    if count & (RUN - 1) == 0:
                        leak, next_leak = next_leak, mean
                elif count & (count - 1) == 0:
                    next_leak = mean = total // count
                output[n] = sample - mean
            kept[TOTAL], kept[MEAN], kept[LEAK], kept[NEXT_LEAK] = total, mean, leak, next_leak
            for n in range(len(output)):
                clipped[n] |= (output[n] > highest) | (output[n] < ~highest)
                output[n] = min(max(output[n], ~highest), highest)
        counts[stream, COUNTED] = count
        saturated += int(np.count_nonzero(clipped))
    return saturated


@_compiled
def _find_live(i: Array, q: Array, finer: int, levels: Codes, counts: Codes, live: Array) -> None:
    before, repeats = (levels[PREVIOUS, 0] >> finer, levels[PREVIOUS, 1] >> finer), counts[REPEATS]
    if repeats < 0:
        before, repeats = (np.int64(i[0]), np.int64(q[0])), STUCK
    for n in range(len(i)):
        repeats = (repeats + 1) * ((i[n] == before[0]) & (q[n] == before[1]))
        before, live[n] = (np.int64(i[n]), np.int64(q[n])), repeats < STUCK
    levels[PREVIOUS, 0], levels[PREVIOUS, 1] = before[0] << finer, before[1] << finer
    counts[REPEATS] = min(repeats, STUCK)


@_compiled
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


@_compiled
def fir(line: Array, codes: Codes, factor: int, shift: int, highest: int, outputs: Array) -> int:
    """Fill `outputs` (4, streams, samples), and count the samples that saturated."""
    saturated, centre = 0, len(codes) // 2
    # Each place in a block has a row, so that a tap's samples lie side by side.
    rows = np.empty((factor, _TILE + len(codes) // factor + 1), np.int32)
    sums, clipped = np.empty(_TILE, np.int64), np.empty(_TILE, np.bool_)
    for stream in range(line.shape[1]):
        for first in range(0, outputs.shape[2], _TILE):
            count = min(_TILE, outputs.shape[2] - first)
            clipped[:] = False
            for channel in range(len(line)):
                samples = line[channel, stream, first * factor :][: count * factor + len(codes)]
                for place in range(factor):
                    row = rows[place]
                    for n in range((len(samples) - place + factor - 1) // factor):
                        row[n] = samples[np.uint64(n * factor + place)]
                middle, tap = rows[centre % factor, centre // factor :], np.int32(codes[centre])
                for n in range(count):
                    sums[n] = middle[n] * tap
                for near in np.flatnonzero(codes[:centre]):
                    far, tap = 2 * centre - near, np.int32(codes[near])
                    a, b = (
                        rows[near % factor, near // factor :],
                        rows[far % factor, far // factor :],
                    )
                    for n in range(count):
                        sums[n] += np.int32(a[n] + b[n]) * tap
                output = outputs[channel, stream, first:]
                for n in range(count):
                    rounded = round_shift(sums[n], shift)
                    clipped[n] |= (rounded > highest) | (rounded < ~highest)
                    output[n] = min(max(rounded, ~highest), highest)
            saturated += int(np.count_nonzero(clipped[:count]))
    return saturated
