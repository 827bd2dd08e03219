"""The square root, rounded to nearest."""

import numpy as np

from fxmodel.words.arithmetic import Codes, bit_length


def square_root(radicand: Codes, fraction: int) -> Codes:
    """Operand and result have `fraction` fraction bits. A negative operand gives zero."""
    scaled = np.maximum(radicand, 0) << fraction
    root = _floor_root(scaled)
    return root + (scaled - root * root > root)  # no root of an integer lies halfway


def _floor_root(value: Codes) -> Codes:
    """Newton's method in integers, which falls to the floor from any start above it."""
    root = np.int64(1) << ((bit_length(value) + 1) >> 1)
    while True:
        lower = np.minimum(root, (root + value // np.maximum(root, 1)) >> 1)
        if np.array_equal(lower, root):
            return root
        root = lower
