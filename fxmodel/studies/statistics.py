"""Statistics that take their samples in batches, in constant memory."""

import math

import numpy as np

from fxmodel.words.arithmetic import Reals

Z_95 = 1.96
# The probabilities at which a CDF is kept.
PROBABILITIES = np.arange(1, 200) / 200

_BINS_A_DB = 100
_REACH_DB = 300


class Mean:
    def __init__(self) -> None:
        self.count = 0
        self._sum = self._squares = 0.0

    def add(self, values: Reals) -> None:
        self.count += len(values)
        self._sum += float(values.sum())
        self._squares += float((values**2).sum())

    def interval(self) -> dict[str, float]:
        """The mean, and the ends of its 95% confidence interval."""
        mean = self._sum / self.count
        variance = max(self._squares - self._sum * mean, 0) / max(self.count - 1, 1)
        margin = Z_95 * math.sqrt(variance / self.count)
        return {"mean": mean, "low": mean - margin, "high": mean + margin}


class Distribution:
    """Of values in dB, to the nearest hundredth."""

    def __init__(self) -> None:
        self._mean = Mean()
        self._counts = np.zeros(2 * _REACH_DB * _BINS_A_DB + 1, dtype=np.int64)

    def add(self, values: Reals) -> None:
        self._mean.add(values)
        np.add.at(self._counts, np.rint((values + _REACH_DB) * _BINS_A_DB).astype(np.int64), 1)

    def quantiles(self, probabilities: Reals = PROBABILITIES) -> list[float]:
        bins = np.searchsorted(np.cumsum(self._counts), probabilities * self._mean.count)
        return [(int(n) - _REACH_DB * _BINS_A_DB) / _BINS_A_DB for n in bins]

    def summary(self) -> dict[str, float]:
        p10, median, p90 = self.quantiles(np.array([0.1, 0.5, 0.9]))
        return {"mean": self._mean.interval()["mean"], "p10": p10, "median": median, "p90": p90}
