"""Running sums of float moments."""

import numpy as np

from fxmodel.arithmetic import Array
from fxmodel.stream.history import RunningSum


def running_sum(memory: int) -> RunningSum:
    return RunningSum(memory, _forget)


def _forget(before: Array, sums: Array, memory: int) -> Array:
    from scipy.signal import lfilter

    kept = 1 - 2.0**-memory
    return np.asarray(lfilter([1], [1, -kept], sums, zi=kept * before)[0])
