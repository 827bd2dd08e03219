"""The chance error of the core's last estimate, from the moments that went into it."""

import numpy as np

from fxmodel.analysis.image.cells import power
from fxmodel.analysis.image.mirror import scatter
from fxmodel.design import Design
from fxmodel.design.tracking import tracking_for
from fxmodel.reference.estimators import subspace_nu
from fxmodel.stream.datapath import Corrected
from fxmodel.words.arithmetic import Array, Reals, Signal

_MOST_PARTS = 1024
_BATCHES = 32
_FEWEST_FOR_A_SCATTER = 12


class Uncertainty:
    """Keeps the updates as the core weighs and forgets them, in constant memory."""

    def __init__(self, rows: int, memory: int) -> None:
        self._rows, self._memory = rows, memory
        self._parts: Signal = np.zeros((3, 0), dtype=complex)  # p1, p2 and x of runs of updates
        self._updates = 0

    def add(self, moments: Signal) -> None:
        """Take (p1, p2, x) of some updates. Those of zero weight were dropped, or were silent."""
        moments = moments[:, _weights(moments) > 0]
        numbers = self._updates + np.arange(moments.shape[1] + 1)
        forgetting = np.maximum(numbers, 1 << self._memory)  # the first updates are plain sums
        kept = (1 - 2.0**-self._memory) ** (forgetting[-1] - forgetting)
        self._parts = np.hstack([self._parts * kept[0], moments * kept[1:]])
        self._updates = int(numbers[-1])
        if self._parts.shape[1] > 2 * _MOST_PARTS:
            self._parts = _batches(self._parts, _MOST_PARTS)

    @property
    def moments(self) -> Signal:
        return np.asarray(self._parts.sum(axis=1))

    @property
    def variance(self) -> float:
        """Of the leak: its inverse is the image rejection that chance alone would leave."""
        power1, power2, cross = self.moments
        if not (total := (power1 + power2).real) > 0:
            return 0.25
        batches = _batches(self._parts, _BATCHES)
        weights = _weights(batches)
        variance = float(scatter(batches[2] - weights * cross / total, weights))
        if (count := min(self._updates, (2 << self._memory) - 1)) >= _FEWEST_FOR_A_SCATTER:
            return variance
        # Theory takes all rows as independent, so it may be the smaller.
        product = max(power1.real / total * power2.real / total - float(power(cross / total)), 0)
        freedom = self._rows * count - 1
        return max(variance, product / freedom if freedom else 0.25)


class CoreUncertainty:
    """A core that tracks may end on its recent sums, which begin at its last restart."""

    def __init__(self, design: Design) -> None:
        self.whole = Uncertainty(design.rows, design.cfg.estimator.memory)
        self._design = design
        self._recent: Uncertainty | None = None

    def add(self, moments: Signal, corrected: Corrected) -> None:
        self.whole.add(moments)
        if len(restarts := corrected.starts[corrected.restarted[0]]):
            self._recent = Uncertainty(self._design.rows, tracking_for(self._design).memory)
            moments = moments[:, corrected.evidence.places >= restarts[-1]]
        if self._recent:
            self._recent.add(moments)

    def variance(self, nu: complex) -> float:
        """Of the sums that gave the last estimate, `nu`."""
        if not self._recent:
            return self.whole.variance
        whole, recent = (abs(subspace_nu(each.moments) - nu) for each in (self.whole, self._recent))
        return (self._recent if recent < whole else self.whole).variance


def as_moments(sums: Array) -> Signal:
    """(p1, p2, x) from either model's sums. The core's lack p1 - p2: take the worst case."""
    if np.iscomplexobj(sums):
        return sums
    uu, vv, uv = sums.astype(float)
    return np.stack([(uu + vv) / 4, (uu + vv) / 4, (uu - vv) / 4 + 0.5j * uv])


def _weights(parts: Signal) -> Reals:
    return np.asarray((parts[0] + parts[1]).real)


def _batches(parts: Signal, count: int) -> Signal:
    """Join neighbours into about `count` batches of equal weight."""
    weights = _weights(parts)
    middles = (np.cumsum(weights) - weights / 2) / (weights.sum() or 1)
    begins = np.flatnonzero(np.diff(np.floor(middles * count), prepend=-1))
    return np.add.reduceat(parts, begins, axis=1)
