"""Forgetting in floats."""

import numpy as np

from fxmodel.words.arithmetic import Array


def forget(before: Array, sums: Array, memory: int) -> Array:
    from scipy.signal import lfilter

    kept = 1 - 2.0**-memory
    return np.asarray(lfilter([1], [1, -kept], sums, zi=kept * before[:, None])[0])
