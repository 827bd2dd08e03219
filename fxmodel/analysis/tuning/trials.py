"""Runs several cores side by side behind one down-converter, and judges their estimates."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fxmodel.analysis.image.uncertainty import Uncertainty
from fxmodel.analysis.search import Located
from fxmodel.analysis.source import Source
from fxmodel.api.chain import Chain
from fxmodel.config import Config
from fxmodel.link.metrics import image_rejection_db
from fxmodel.reference.estimators import in_supported_range, subspace_nu, to_coefficients
from fxmodel.stream.framer import NO_INDICES
from fxmodel.words.arithmetic import Array, Flags, Signal

# Two estimates this many variances apart differ by more than chance, even with few frames.
_BEYOND_CHANCE = 12
_WINDOW_SAMPLES, _FEWEST_WINDOWS, _MOST_WINDOWS = 1 << 15, 32, 256


class Alternative(NamedTuple):
    method: str
    settings: dict[str, int]
    rejection_db: float  # that the estimate's error alone would leave
    note: str


class Trial:
    """One setting of the core, in float."""

    def __init__(self, cfg: Config, markers: Located) -> None:
        self.cfg, self.method, self.in_blocks = cfg, cfg.estimator.method, cfg.method.in_blocks
        self.markers, self._chain = markers, Chain(cfg, fixed=False, from_adc=False)
        self._uncertainty = Uncertainty(self._chain.design.rows, cfg.estimator.memory)

    def push(self, first: int, baseband: Array, clipped: Flags | bool, last: bool) -> None:
        starts = self.markers.within(first, baseband.shape[-1])
        corrected = self._chain.push(baseband, starts, last, clipped)
        self._uncertainty.add(corrected.evidence.addends[:, 0])

    @property
    def nu(self) -> complex:
        return complex(subspace_nu(self._uncertainty.moments))

    @property
    def in_range(self) -> bool:
        return bool(in_supported_range(to_coefficients(np.asarray(self.nu))))

    @property
    def variance(self) -> float:
        return self._uncertainty.variance


class Windows:
    """Collects d and g over a bounded number of trainings, spread over the recording."""

    def __init__(self, located: Located, length: int, samples: int) -> None:
        starts = np.asarray(located.starts, dtype=np.int64)
        starts = starts[starts + length <= samples]
        most = min(max(_WINDOW_SAMPLES // length, _FEWEST_WINDOWS), _MOST_WINDOWS)
        picked = np.linspace(0, len(starts) - 1, min(most, len(starts))).astype(int)
        self._places, self._taken = starts[picked, None] + np.arange(length), 0
        self.samples: Signal = np.zeros((2, *self._places.shape), dtype=complex)

    def add(self, chunk: Signal) -> None:
        places = self._places - self._taken
        inside = (places >= 0) & (places < chunk.shape[1])
        self.samples[:, inside] = chunk[:, places[inside]]
        self._taken += chunk.shape[1]


def run_trials(source: Source, trials: list[Trial], observe: Callable[[Signal], None]) -> None:
    """One pass over the recording. `observe` sees each chunk of d and g."""
    front, first = Chain(source.cfg, fixed=False), 0
    for _, adc, last in source.adc("Tuning", fixed=False):
        front.push(adc, NO_INDICES, last)
        baseband, _, clipped = front.baseband
        for trial in trials:
            trial.push(first, baseband, clipped, last)
        observe(baseband[:, 0])
        first += baseband.shape[-1]


def expected_leaks(trials: list[Trial]) -> dict[Trial, float]:
    """The image that each estimate leaves, over its source: by chance, or by a bias if it has one.

    Blocks mislead where the two bands correlate, and their scatter does not show it. A nulled
    training is free of that, so the best estimate from trainings alone is the judge.
    """
    leaks = {trial: trial.variance for trial in trials}
    if judges := [each for each in trials if not each.cfg.method.sums_samples]:
        judge = min(judges, key=leaks.__getitem__)
        for trial in trials:
            apart = float(10 ** (-image_rejection_db(trial.nu, judge.nu) / 10))
            if apart > _BEYOND_CHANCE * (trial.variance + judge.variance):
                leaks[trial] = apart
    return leaks
