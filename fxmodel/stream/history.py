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


class BlockHistory:
    """A running sum for each stream, which the events that it drops leave as it is."""

    def __init__(self, memory: int) -> None:
        self._memory = memory
        self._sums: list[RunningSum] = []
        self._totals: Array = np.zeros((3, 1, 1), dtype=np.int64)
        self._restart_pending = self._changed = np.zeros((1, 1), dtype=bool)

    def push(
        self, addends: Array, used: Flags, restart: Flags, due: Flags, forget: Forget
    ) -> tuple[Array, Flags]:
        """The totals after each due event, and whether they are new since the one before."""
        self._sums = self._sums or [RunningSum(self._memory) for _ in used]
        pending = _raised(self._restart_pending, restart & ~used, used)
        restarts = restart | pending[:, :-1]
        latest = np.cumsum(used, axis=1)
        totals = np.empty((*addends.shape[:2], np.count_nonzero(due) + 1), addends.dtype)
        before = np.broadcast_to(self._totals, (*addends.shape[:2], 1))
        for n, (running, own) in enumerate(zip(self._sums, used, strict=True)):
            after = running.push(addends[:, n, own], restarts[n, own], forget)
            history = np.concatenate([before[:, n], after], axis=1)
            totals[:, n] = history[:, np.append(latest[n, due], -1)]
        changed = _raised(self._changed, used & ~due, due | restart)
        fresh = used | (changed[:, :-1] & ~restart)
        self._totals, self._restart_pending = totals[..., -1:], pending[:, -1:]
        self._changed = changed[:, -1:]
        return totals[..., :-1], fresh[:, due]


def _raised(before: Flags, raises: Flags, lowers: Flags) -> Flags:
    """A flag as it is before each event, and after the last. Raising it wins."""
    order = np.arange(1, raises.shape[1] + 1)
    moves = np.where(raises, 2 * order + 1, 2 * order * lowers)
    start = np.broadcast_to(before, (len(raises), 1))
    return np.maximum.accumulate(np.hstack([start, moves]), axis=1) % 2 == 1
