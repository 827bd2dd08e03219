"""What a block's normalised sums show: the weight that they ask for, and two reasons for doubt.

With p1 = |d|^2, p2 = |g|^2 and x = d g, the weight is p2 / (p1 p2 - |x|^2). In the core's terms:

    energy = uu + vv                       2 (p1 + p2)
    image  = energy - 2 balance            4 p2
    spread = uu vv - uv^2                  (p1 + p2)^2 - 4 |x|^2
    det    = spread - balance^2            4 (p1 p2 - |x|^2)
"""

import numpy as np

from fxmodel.design.weigher import ENERGY_FRACTION, LOGARITHM, QUARTERS, SHAPE_FRACTION
from fxmodel.fixed.normaliser import normaliser
from fxmodel.words.arithmetic import Codes, Flags, Format, Parts, round_shift


def screen(mantissas: Codes, word: Format) -> tuple[Codes, Flags, Flags]:
    """4 log2 of the weight, whether the bands mirror each other, and whether they are even."""
    image, det, mirrored, even = shape(mantissas, word.fraction)
    return _logarithm(image, word) - _logarithm(det, word), mirrored, even


def shape(mantissas: Parts, fraction: int) -> tuple[Codes, Codes, Flags, Flags]:
    uu, vv, uv, balance = mantissas
    spread = round_shift(uu * vv, fraction) - round_shift(uv * uv, fraction)
    tilt = round_shift(balance * balance, fraction)
    det, energy = spread - tilt, uu + vv

    # Thresholds need few bits, and what they drop biases nothing.
    top, dropped = energy >> (fraction - ENERGY_FRACTION), fraction - SHAPE_FRACTION
    squared = round_shift(top * top, 2 * ENERGY_FRACTION - SHAPE_FRACTION)
    spread, precise = spread >> dropped, det >> dropped < squared >> 8
    mirrored = (spread <= squared >> 3) | (precise & (spread <= (squared >> 3) + (squared >> 4)))
    return energy - 2 * balance, det, mirrored, tilt >> dropped < squared >> 3


def _logarithm(value: Codes, word: Format) -> Codes:
    wide = Format(word.bits + 2)
    mantissa, shift = normaliser(np.maximum(value, 0)[None] | 1, wide, LOGARITHM, wide.bits - 1)
    return np.asarray(mantissa[0] - QUARTERS * shift)
