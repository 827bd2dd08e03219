"""Judges each block by its sums, and scales them by the inverse of their variance.

With p1 = |d|^2, p2 = |g|^2 and x = d g, the weight is p2 / (p1 p2 - |x|^2). In the core's terms:

    energy = uu + vv                       2 (p1 + p2)
    image  = energy - 2 balance            4 p2
    spread = uu vv - uv^2                  (p1 + p2)^2 - 4 |x|^2
    det    = spread - balance^2            4 (p1 p2 - |x|^2)
"""

import numpy as np

from fxmodel.blocks.normaliser import normaliser
from fxmodel.design import Design
from fxmodel.design.formats import highest_gain
from fxmodel.design.weighting import ENERGY_FRACTION, LOGARITHM, QUARTERS, SHAPE_FRACTION, kinds
from fxmodel.stream.weighting import Events, Shapes, Weighting, Weights
from fxmodel.words.arithmetic import Codes, Format, round_shift


class Weigher:
    def __init__(self, design: Design) -> None:
        self._formats = design.formats
        self._silent_shifts = np.array([kind.silent_shift for kind in kinds(design)])
        self._weighting = Weighting(design)

    def push(self, sums: Codes, events: Events) -> tuple[Codes, Weights]:
        """The weighted (uu, vv, uv), which are zero where a block is dropped."""
        word, source = self._formats.weight, self._formats.sums
        mantissas, shift = normaliser(sums, source, word, source.bits - 1)
        silent = shift >= self._silent_shifts[events.training.astype(np.int64)]
        quarters, mirrored, even = shape(mantissas, word)
        weights = self._weighting.push(events, Shapes(shift, quarters, silent, mirrored, even))
        scaled = mantissas[:3] << np.clip(weights.gain, 0, highest_gain(word))
        addends = round_shift(scaled, word.fraction - self._formats.addend.fraction)
        return addends * weights.used, weights


def shape(mantissas: Codes, word: Format) -> tuple[Codes, np.ndarray, np.ndarray]:
    """4 log2 of the weight, whether the bands mirror each other, and whether they are even."""
    uu, vv, uv, balance = mantissas
    spread = round_shift(uu * vv, word.fraction) - round_shift(uv * uv, word.fraction)
    tilt = round_shift(balance * balance, word.fraction)
    det, energy = spread - tilt, uu + vv
    quarters = _logarithm(energy - 2 * balance, word) - _logarithm(det, word)

    # Thresholds need few bits, and what they drop biases nothing.
    top = energy >> (word.fraction - ENERGY_FRACTION)
    squared = round_shift(top * top, 2 * ENERGY_FRACTION - SHAPE_FRACTION)
    spread, tilt, det = (each >> (word.fraction - SHAPE_FRACTION) for each in (spread, tilt, det))
    precise = det < squared >> 8
    mirrored = (spread <= squared >> 3) | (precise & (spread <= (squared >> 3) + (squared >> 4)))
    return quarters, mirrored, tilt < squared >> 3


def _logarithm(value: Codes, word: Format) -> Codes:
    wide = Format(word.bits + 2)
    mantissa, shift = normaliser(np.maximum(value, 0)[None] | 1, wide, LOGARITHM, wide.bits - 1)
    return np.asarray(mantissa[0] - QUARTERS * shift)
