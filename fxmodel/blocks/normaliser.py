"""Scales the three moments alike, so that the largest lies between 1/2 and 1."""

import numpy as np

from fxmodel.design import Design
from fxmodel.words.arithmetic import Codes, bit_length, round_shift


def normaliser(moments: Codes, design: Design) -> tuple[Codes, Codes]:
    """The mantissas, and the shift that made them."""
    magnitude_bits = design.formats.moments.bits - 1
    used = bit_length(np.bitwise_or.reduce(moments ^ (moments >> magnitude_bits), axis=0))
    shift = np.minimum(magnitude_bits - used, design.max_shift)
    return round_shift(moments << shift, magnitude_bits - design.formats.mantissa.fraction), shift
