"""When the moments start over and when they forget."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from fxmodel.arithmetic import Array, Flags

# (moments before, frame sums, memory) -> moments after each frame, forgetting all the while
Forget = Callable[[Array, Array, int], Array]


class RunningSum:
    """Plain sums for the first 2**memory frames, then sums that forget 2**-memory a frame."""

    def __init__(self, memory: int, forget: Forget) -> None:
        self._memory = memory
        self._forget = forget
        self._frames = 0
        self._total: Array = np.zeros(1, dtype=np.int64)

    def push(self, sums: Array, restart: Flags) -> Array:
        """The total after each frame; frames lie along the last axis."""
        totals = np.empty_like(sums)
        for start, stop in pairwise(sorted({0, *np.flatnonzero(restart), len(restart)})):
            if restart[start]:
                self._frames, self._total = 0, np.zeros_like(self._total)
            middle = min(stop, start + max((1 << self._memory) - self._frames, 0))
            if start < middle:
                totals[..., start:middle] = self._total + np.cumsum(sums[..., start:middle], -1)
                self._total = totals[..., middle - 1 : middle]
            if middle < stop:
                forgetting = sums[..., middle:stop]
                totals[..., middle:stop] = self._forget(self._total, forgetting, self._memory)
                self._total = totals[..., stop - 1 : stop]
            self._frames += stop - start
        return totals
