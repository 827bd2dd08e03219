"""Scales several words alike, so that the largest lies between 1/2 and 1."""

import numpy as np

from fxmodel.words.arithmetic import Codes, Format, bit_length, round_shift


def normaliser(
    values: Codes, source: Format, target: Format, max_shift: int
) -> tuple[Codes, Codes]:
    """The mantissas, and the shift that made them."""
    magnitude_bits = source.bits - 1
    used = bit_length(np.bitwise_or.reduce(values ^ (values >> magnitude_bits), axis=0))
    shift = np.minimum(magnitude_bits - used, max_shift)
    return round_shift(values << shift, magnitude_bits - target.fraction), shift
