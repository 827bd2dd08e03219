"""One Numba loop from the mixer to the last filter, for long inputs.

A span of samples passes every stage while it is in the processor's cache.
"""

from functools import lru_cache
from typing import Any

import numpy as np

from fxmodel.design.downconverter import DownconverterDesign
from fxmodel.fixed.compiled_fir import TILE, fir
from fxmodel.fixed.jit import compiled
from fxmodel.fixed.mixer import mixer
from fxmodel.fixed.oscillator import waves
from fxmodel.words.arithmetic import Array, Codes

_SHORTEST_SPAN = 2048


def mixed_and_filtered(
    samples: Array, phase: tuple[int, int], design: DownconverterDesign, kept: dict[int, Array]
) -> tuple[Array, int]:
    """(i, q) to d and g, and how many saturated. `kept` is Cascade's, and is brought up to date."""
    (taps, filters), (_, streams, count) = _tables(design), samples.shape
    kept.setdefault(0, np.zeros((4, streams, design.cascade.delay), np.int32))
    span = min(max(TILE * design.decimate, _SHORTEST_SPAN), max(count, 1))
    room = span + design.cascade.delay + taps.size
    lines, filled = np.empty((len(taps), 4, streams, room), np.int32), np.zeros(len(taps), np.int64)
    for n, line in kept.items():
        lines[n, ..., : line.shape[-1]], filled[n] = line, line.shape[-1]
    ready = count
    for length, factor, before in zip(*filters.T[:2].tolist(), filled.tolist(), strict=True):
        ready = max((before + ready - length) // factor + 1, 0)
    outputs = np.empty((4, streams, ready), np.int32)
    oscillator = *phase, design.oscillator.sine, design.oscillator.slopes
    saturated = _cascade(
        np.ascontiguousarray(samples, np.int32), oscillator, design.mixer.shift,
        taps, filters, span, lines, filled, outputs,
    )  # fmt: skip
    kept |= {n: lines[n, ..., :length].copy() for n, length in enumerate(filled)}
    return outputs, saturated


@lru_cache(maxsize=16)
def _tables(design: DownconverterDesign) -> tuple[Codes, Codes]:
    """A row for each filter: its taps, then its length, factor, shift and highest code."""
    filters = np.zeros((len(design.filters), 4), np.int64)
    taps = np.zeros(
        (len(filters), max(len(each.low_pass.codes) for each in design.filters)), np.int64
    )
    for n, stage in enumerate(design.filters):
        codes, shift = stage.low_pass.codes, stage.sum.fraction - stage.output.fraction
        taps[n, : len(codes)] = codes
        filters[n] = len(codes), stage.low_pass.factor, shift, stage.output.highest
    return taps, filters


@compiled
def _cascade(
    samples: Array, oscillator: Any, shift: int, taps: Codes, filters: Codes, span: int,
    lines: Array, filled: Codes, outputs: Array,
) -> int:  # fmt: skip
    """Each filter's input waits in `lines`, up to `filled`. Counts the samples that saturated."""
    start, step, sine, slopes = oscillator
    carrier, saturated, done = np.empty((2, span), np.int32), 0, 0
    for first in range(0, max(samples.shape[2], 1), span):
        count = min(span, samples.shape[2] - first)
        for n in range(count):
            carrier[0, n], carrier[1, n] = waves(start + (first + n) * step, sine, slopes)
        _mix(samples, first, count, carrier, shift, lines[0], filled[0])
        for stage in range(len(filters)):
            length, factor, is_last = (
                filters[stage, 0],
                filters[stage, 1],
                stage == len(filters) - 1,
            )
            waiting = filled[stage] + count
            count = max((waiting - length) // factor + 1, 0)
            target, at = (outputs, done) if is_last else (lines[stage + 1], filled[stage + 1])
            saturated += fir(lines[stage], taps[stage, :length], filters[stage], count, target, at)
            filled[stage] = waiting - count * factor
            _move_up(lines[stage], count * factor, filled[stage])
        done += count
    return saturated


def _mix(
    samples: Array, first: int, count: int, carrier: Array, shift: int, line: Array, at: int
) -> None:
    cosines, sines = carrier[0], carrier[1]
    for stream in range(samples.shape[1]):
        i, q = samples[0, stream, first:], samples[1, stream, first:]
        d_re, d_im = line[0, stream, at:], line[1, stream, at:]
        g_re, g_im = line[2, stream, at:], line[3, stream, at:]
        for n in range(count):
            d_re[n], d_im[n], g_re[n], g_im[n] = mixer((i[n], q[n]), (cosines[n], sines[n]), shift)


def _move_up(line: Array, used: int, left: int) -> None:
    for channel in range(len(line)):
        for stream in range(line.shape[1]):
            for n in range(left):
                line[channel, stream, n] = line[channel, stream, np.uint64(used + n)]
