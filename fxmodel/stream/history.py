"""When the moments start over and when they forget."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from fxmodel.words.arithmetic import Array, Flags

# (totals before, sums shaped (accumulators, frames), memory) -> the totals after each frame
Forget = Callable[[Array, Array, int], Array]


class RunningSum:
    """Plain sums for the first 2**memory frames, then sums that forget 2**-memory a frame."""

    def __init__(self, memory: int) -> None:
        self._memory = memory
        self._frames = 0
        self._total: Array = np.zeros(1, dtype=np.int64)

    def push(self, sums: Array, restart: Flags, forget: Forget) -> Array:
        """The total after each frame; frames lie along the last axis."""
        shape = sums.shape
        sums = sums.reshape(math.prod(shape[:-1]), shape[-1])
        totals = np.empty_like(sums)
        for start, stop in pairwise(sorted({0, *np.flatnonzero(restart), len(restart)})):
            if restart[start]:
                self._frames, self._total = 0, np.zeros_like(self._total)
            middle = min(stop, start + max((1 << self._memory) - self._frames, 0))
            if start < middle:
                totals[:, start:middle] = self._total + np.cumsum(sums[:, start:middle], -1)
                self._total = totals[:, middle - 1 : middle]
            if middle < stop:
                totals[:, middle:stop] = forget(
                    self._total[:, 0], sums[:, middle:stop], self._memory
                )
                self._total = totals[:, stop - 1 : stop]
            self._frames += stop - start
        return totals.reshape(shape)
