"""The estimate against time and its uncertainty, in constant memory."""

import numpy as np

from fxmodel.words.arithmetic import Codes, Signal

_MOST_POINTS = 2048
_BATCHES = 32


class History:
    """Keeps runs of frames, and doubles their length whenever there are too many."""

    def __init__(self) -> None:
        self.frames = 0
        self._run = 1
        self._moments: Signal = np.zeros((3, 0), dtype=complex)
        self.positions: Codes = np.zeros(0, dtype=np.int64)  # of each run's last frame
        self.nu: Signal = np.zeros(0, dtype=complex)

    def add(self, positions: Codes, nu: Signal, moments: Signal) -> None:
        if not len(positions):
            return
        firsts = np.append(np.arange(len(self.nu)) * self._run, self.frames + np.arange(len(nu)))
        self.frames += len(nu)
        while self.frames > self._run * _MOST_POINTS:
            self._run *= 2
        begins = np.flatnonzero(np.diff(firsts // self._run, prepend=-1))
        ends = np.append(begins[1:], len(firsts)) - 1
        self._moments = np.add.reduceat(np.hstack([self._moments, moments]), begins, axis=1)
        self.positions = np.append(self.positions, positions)[ends]
        self.nu = np.append(self.nu, nu)[ends]

    def variance(self, rows: int, memory: int) -> float:
        """Of the last nu: the larger of what theory and the scatter between frames say.

        Theory takes all rows as independent, and the scatter needs several frames.
        """
        power1, power2, cross = self._moments
        total = (power1 + power2 + 2 * cross).real
        pooled = self._moments.sum(axis=1)
        product = max(pooled[0].real * pooled[1].real - abs(pooled[2]) ** 2, 0)
        freedom = rows * self.frames - 1
        theory = product / total.sum() ** 2 / freedom if freedom else 0.25

        errors = (cross - total * pooled[2] / total.sum()) / total.sum()
        batches = [part.sum() for part in np.array_split(errors, min(len(errors), _BATCHES))]
        scatter = np.sum(np.abs(batches) ** 2) * len(batches) / max(len(batches) - 1, 1)
        forgotten = max(self.frames / ((2 << memory) - 1), 1)
        return float(max(theory, scatter) * forgotten)
