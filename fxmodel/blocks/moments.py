"""The moment accumulators."""

from itertools import accumulate

import numpy as np

from fxmodel.arithmetic import Codes, Flags, round_shift
from fxmodel.design import Design
from fxmodel.stream.history import RunningSum

# Below this many accumulators, a loop over Python integers beats a loop over NumPy calls.
_FEW_ACCUMULATORS = 24


class Moments:
    def __init__(self, design: Design) -> None:
        self._energy_floor = design.energy_floor
        self._running = RunningSum(design.cfg.estimator.memory, _forget)

    def push(self, sums: Codes, restart: Flags) -> tuple[Codes, Flags]:
        """The moments after each frame, and which frames had too little energy.

        Judging the frame, not the moments, keeps the estimate still while they decay in silence.
        """
        return self._running.push(sums, restart), sums[0] + sums[1] < self._energy_floor


def _forget(before: Codes, sums: Codes, memory: int) -> Codes:
    def step(total: Codes, addend: Codes) -> Codes:
        return total - round_shift(total, memory) + addend

    lanes, initial = sums.reshape(-1, sums.shape[-1]), before.reshape(-1)
    if len(lanes) < _FEW_ACCUMULATORS:
        pairs = zip(lanes.tolist(), initial.tolist(), strict=True)
        totals = np.array([list(accumulate(lane, step, initial=first)) for lane, first in pairs])
    else:
        totals = np.array(list(accumulate(lanes.T, step, initial=initial))).T
    return totals[:, 1:].reshape(sums.shape)
