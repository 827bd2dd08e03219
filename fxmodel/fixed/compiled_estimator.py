"""Numba loops for what the estimator does once a block or a frame.

NumPy takes some hundred calls for it, which is most of the cost of a short chunk.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from fxmodel.design import Design
from fxmodel.design.formats import GAIN_SIXTEENTHS, PHASE_SIXTEENTHS, RECIPROCAL_OCTAVES
from fxmodel.design.weigher import LOGARITHM, QUARTERS
from fxmodel.fixed import tracker
from fxmodel.fixed.jit import compiled
from fxmodel.fixed.moments import forget_step
from fxmodel.fixed.screening import shape
from fxmodel.stream import weight_choice
from fxmodel.stream.history import CHANGED, COUNT, PENDING
from fxmodel.words.arithmetic import Codes, Flags, round_shift, scalar_bit_length

_LOGARITHM_FRACTION = LOGARITHM.fraction


class _Words(NamedTuple):
    """Numba takes no Format. `_bits` are without the sign, and the last five are fraction bits."""

    regresses: int
    max_shift: int
    sums_bits: int
    moments_bits: int
    weight_bits: int
    weight: int
    mantissa: int
    determinant: int
    reciprocal: int
    quotient: int


@lru_cache(maxsize=64)
def _words(design: Design) -> tuple[int, ...]:
    """As a plain tuple, which Numba recognises many times faster."""
    formats = vars(design.formats)
    bits = [formats[name].bits - 1 for name in ("sums", "moments", "weight")]
    fractions = [formats[name].fraction for name in _Words._fields[-5:]]
    return int(design.method.regresses), design.max_shift, *bits, *fractions


def screened(sums: Codes, design: Design) -> tuple[Codes, Codes, Codes, Flags, Flags]:
    """The normaliser's mantissas and shift, then what `screen` gives."""
    codes, flags = np.empty((6, *sums.shape[1:]), np.int64), np.empty((2, *sums.shape[1:]), bool)
    _screen(sums.reshape(4, -1).copy(), _words(design), codes.reshape(6, -1), flags.reshape(2, -1))
    return codes[:4], codes[4], codes[5], flags[0], flags[1]


def solved(moments: Codes, design: Design) -> tuple[Codes, Flags]:
    """The normaliser and `solve`: the coefficients, and which are in range."""
    coefficients, in_range = (
        np.empty((2, *moments.shape[1:]), np.int64),
        np.empty(moments.shape[1:], bool),
    )
    _solve(
        moments.reshape(3, -1).copy(), _words(design), coefficients.reshape(2, -1), in_range.ravel()
    )
    return coefficients, in_range


@compiled
def _screen(sums: Codes, packed: Any, codes: Codes, flags: Flags) -> None:
    words = _Words(*packed)
    for n in range(sums.shape[1]):
        shift = _shift(sums, n, words.sums_bits, words.sums_bits)
        for part in range(4):
            codes[part, n] = round_shift(sums[part, n] << shift, words.sums_bits - words.weight)
        mantissas = codes[0, n], codes[1, n], codes[2, n], codes[3, n]
        image, det, flags[0, n], flags[1, n] = shape(mantissas, words.weight)
        wide = words.weight_bits + 2
        codes[4, n], codes[5, n] = shift, _logarithm(image, wide) - _logarithm(det, wide)


@compiled
def _solve(moments: Codes, packed: Any, coefficients: Codes, in_range: Flags) -> None:
    words = _Words(*packed)
    dropped = words.moments_bits - words.mantissa
    numerator = words.determinant if words.regresses else words.mantissa
    halved = numerator + words.reciprocal + 1 - words.quotient
    sixteenth = 1 << (words.quotient - 4)
    for n in range(moments.shape[1]):
        shift = _shift(moments, n, words.moments_bits, words.max_shift)
        uu = round_shift(moments[0, n] << shift, dropped)
        vv = round_shift(moments[1, n] << shift, dropped)
        uv = round_shift(moments[2, n] << shift, dropped)
        gain, phase, denominator = _fractions(uu, vv, uv, words)
        inverse = _reciprocal(denominator, words)
        gain, phase = round_shift(gain * inverse, halved), round_shift(phase * inverse, halved)
        fits = GAIN_SIXTEENTHS[0] * sixteenth <= gain < GAIN_SIXTEENTHS[1] * sixteenth
        fits &= PHASE_SIXTEENTHS[0] * sixteenth <= phase < PHASE_SIXTEENTHS[1] * sixteenth
        coefficients[0, n], coefficients[1, n] = (gain - 8 * sixteenth) * fits, phase * fits
        in_range[n] = fits


@compiled
def follow(state: Codes, measures: Codes, exponents: Codes, quiet: Flags) -> None:
    weight_choice.follow(state, measures, exponents, quiet)


@compiled
def track(
    rules: Any, state: Any, recent: Any, events: Any, addends: Any, moments: Any, verdicts: Any
) -> None:
    tracker.track(rules, state, recent, events, addends, moments, verdicts)


@compiled
def forget(before: Codes, sums: Codes, memory: int) -> Codes:
    totals = np.empty(sums.shape, np.int64)
    for accumulator in range(len(sums)):
        total = before[accumulator]
        for frame in range(sums.shape[1]):
            total = forget_step(total, sums[accumulator, frame], memory)
            totals[accumulator, frame] = total
    return totals


@compiled
def history(
    memory: int,
    kept: tuple[Codes, Codes],
    addends: Codes,
    events: Flags,
    totals: Codes,
    fresh: Flags,
) -> None:
    """As BlockHistory, whose state and latest totals are `kept`."""
    states, latest = kept
    for stream in range(len(states)):
        state, total, done = states[stream], latest[:, stream], 0
        for n in range(events.shape[1]):
            used, restart, due = events[stream, n, 0], events[stream, n, 1], events[stream, n, 2]
            if restart:
                state[PENDING], state[CHANGED] = 1, 0
            if used:
                count = 0 if state[PENDING] else state[COUNT]
                for part in range(3):
                    before, addend = total[part] * (count > 0), addends[part, stream, n]
                    forgets = count >> memory
                    total[part] = (
                        forget_step(before, addend, memory) if forgets else before + addend
                    )
                state[COUNT], state[PENDING], state[CHANGED] = count + 1, 0, 1
            if due:
                for part in range(3):
                    totals[part, stream, done] = total[part]
                fresh[stream, done], state[CHANGED] = state[CHANGED], 0
                done += 1


def _shift(values: Codes, n: int, bits: int, most: int) -> int:
    magnitudes = 0
    for part in range(len(values)):
        magnitudes |= values[part, n] ^ (values[part, n] >> bits)
    return min(bits - scalar_bit_length(magnitudes), most)


def _logarithm(value: Any, bits: int) -> Any:
    value = max(value, 0) | 1
    shift = bits - scalar_bit_length(value)
    return round_shift(value << shift, bits - _LOGARITHM_FRACTION) - QUARTERS * shift


def _fractions(uu: Any, vv: Any, uv: Any, words: _Words) -> tuple[Any, Any, Any]:
    dropped = 2 * words.mantissa - words.determinant
    uv_squared = round_shift(uv * uv, dropped)
    determinant = round_shift(uu * vv, dropped) - uv_squared
    if words.regresses:
        gain = round_shift(uu * uu, dropped) + uv_squared
        return gain, round_shift(uv * (uu + vv), dropped), determinant
    return uu, uv, _square_root(int(np.maximum(determinant, 0)) << words.determinant)


def _square_root(value: Any) -> Any:
    root = 1 << ((scalar_bit_length(value) + 1) >> 1)
    while True:
        lower = (root + value // max(root, 1)) >> 1
        if lower >= root:
            return root + (value - root * root > root)
        root = lower


def _reciprocal(operand: Any, words: _Words) -> Any:
    if operand < 1 << (words.determinant - RECIPROCAL_OCTAVES):
        return 0
    return ((2 << (words.determinant + words.reciprocal)) // operand + 1) >> 1
