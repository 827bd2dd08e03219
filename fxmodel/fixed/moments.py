"""The moment accumulators."""

from functools import partial
from itertools import accumulate

import numpy as np

from fxmodel.design import Design
from fxmodel.stream.history import Forget, RunningSum
from fxmodel.words.arithmetic import Codes, Flags, round_shift

# Below this many accumulators, a loop over Python integers beats a loop over NumPy calls.
_FEW_ACCUMULATORS = 24


def forget_step(total: Codes, addend: Codes, memory: int) -> Codes:
    return total - round_shift(total, memory) + addend


def forget(before: Codes, sums: Codes, memory: int) -> Codes:
    step = partial(forget_step, memory=memory)
    if len(sums) < _FEW_ACCUMULATORS:
        lanes = zip(sums.tolist(), before.tolist(), strict=True)
        return np.array([list(accumulate(lane, step, initial=first))[1:] for lane, first in lanes])
    return np.array(list(accumulate(sums.T, step, initial=before))[1:]).T


class Moments:
    def __init__(self, design: Design) -> None:
        self._energy_floor = design.energy_floor
        self._running = RunningSum(design.cfg.estimator.memory)

    def push(self, sums: Codes, restart: Flags, loop: Forget = forget) -> tuple[Codes, Flags]:
        """The moments after each frame, and which frames had too little energy.

        Judging the frame, not the moments, keeps the estimate still while they decay in silence.
        """
        return self._running.push(sums, restart, loop), sums[0] + sums[1] < self._energy_floor
