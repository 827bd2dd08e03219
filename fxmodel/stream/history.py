"""When the moments start over and when they forget."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from fxmodel.stream.lists import columns
from fxmodel.words.arithmetic import Array, Codes, Flags

# (totals before, sums shaped (accumulators, frames), memory) -> the totals after each frame
Forget = Callable[[Array, Array, int], Array]
# What BlockHistory keeps for each stream: events used, a restart that waits for one, and news.
COUNT, PENDING, CHANGED = _STATE = range(3)


class RunningSum:
    """Plain sums for the first 2**memory frames, then sums that forget 2**-memory a frame."""

    def __init__(self, memory: int, frames: int = 0, total: Array | None = None) -> None:
        self.frames = frames
        self._memory = memory
        self._total: Array = np.zeros(1, dtype=np.int64) if total is None else total

    def push(self, sums: Array, restart: Flags, forget: Forget) -> Array:
        """The total after each frame; frames lie along the last axis."""
        shape = sums.shape
        sums = sums.reshape(math.prod(shape[:-1]), shape[-1])
        totals = np.empty_like(sums)
        for start, stop in pairwise(sorted({0, *np.flatnonzero(restart), len(restart)})):
            if restart[start]:
                self.frames, self._total = 0, np.zeros_like(self._total)
            middle = min(stop, start + max((1 << self._memory) - self.frames, 0))
            if start < middle:
                totals[:, start:middle] = self._total + np.cumsum(sums[:, start:middle], -1)
                self._total = totals[:, middle - 1 : middle]
            if middle < stop:
                totals[:, middle:stop] = forget(
                    self._total[:, 0].copy(),
                    np.ascontiguousarray(sums[:, middle:stop]),
                    self._memory,
                )
                self._total = totals[:, stop - 1 : stop]
            self.frames += stop - start
        return totals.reshape(shape)


class BlockHistory:
    """A running sum for each stream, which the events that it drops leave as it is."""

    def __init__(self, memory: int) -> None:
        self._memory = memory
        self._states: Codes = np.zeros(0, np.int64)
        self._totals: Array = np.zeros(0)

    def push(
        self, addends: Array, used: Flags, restart: Flags, due: Flags, forget: Forget,
        loop: Callable[..., None] | None = None,
    ) -> tuple[Array, Flags]:  # fmt: skip
        """The totals after each due event, and whether they are new since the one before.

        `loop` is a compiled form of all this.
        """
        if not self._states.size:
            self._states = np.zeros((len(used), len(_STATE)), np.int64)
            self._totals = np.zeros(addends.shape[:2], addends.dtype)
        states, kept = self._states, self._totals
        totals = np.empty((*kept.shape, np.count_nonzero(due)), addends.dtype)
        if loop:
            fresh, events = np.empty(totals.shape[1:], bool), columns(used, used, restart, due)
            loop(self._memory, (states, kept), np.ascontiguousarray(addends), events, totals, fresh)
            return totals, fresh
        pending = _raised(states[:, PENDING], restart & ~used, used)
        restarts, latest = restart | pending[:, :-1], np.cumsum(used, axis=1)
        for n, own in enumerate(used):
            running = RunningSum(self._memory, int(states[n, COUNT]), kept[:, n, None])
            after = running.push(addends[:, n, own], restarts[n, own], forget)
            history = np.concatenate([kept[:, n, None], after], axis=1)
            totals[:, n], kept[:, n] = history[:, latest[n, due]], history[:, -1]
            states[n, COUNT] = running.frames
        changed = _raised(states[:, CHANGED], used & ~due, due | restart)
        states[:, PENDING], states[:, CHANGED] = pending[:, -1], changed[:, -1]
        return totals, (used | (changed[:, :-1] & ~restart))[:, due]


def _raised(before: Codes, raises: Flags, lowers: Flags) -> Flags:
    """A flag as it is before each event, and after the last. Raising it wins."""
    order = np.arange(1, raises.shape[1] + 1)
    moves = np.where(raises, 2 * order + 1, 2 * order * lowers)
    return np.maximum.accumulate(np.hstack([before[:, None], moves]), axis=1) % 2 == 1
