"""Fixed point against float on the same trials."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.studies.statistics import Distribution, Mean
from fxmodel.studies.trials import MEASURES, batches, run_batch
from fxmodel.studies.workers import Workers
from fxmodel.support.progress import progress_bar
from fxmodel.words.arithmetic import Reals

# Each loss is the first path's score less the second's.
LOSSES = {"adc": ("float", "adc"), "datapath": ("adc", "fixed")}


@dataclass(frozen=True)
class Comparison:
    cfg: Config
    report: dict[str, Any]
    cdfs: dict[tuple[str, str], list[float]]  # quantiles, by measure and path


def grid(
    cfg: Config,
    snr_db: Sequence[float] | None = None,
    sir_in_db: Sequence[float] | None = None,
    frames: Sequence[int] | None = None,
) -> list[Config]:
    """The configuration at each operating point. A list left out keeps the link's own value."""
    axes = {"frames": frames, "snr_db": snr_db, "sir_in_db": sir_in_db}
    values = (dict.fromkeys(given or [getattr(cfg.link, key)]) for key, given in axes.items())
    return [cfg.replace(link=dict(zip(axes, point, strict=True))) for point in product(*values)]


def operating_point(cfg: Config) -> dict[str, float]:
    return {key: getattr(cfg.link, key) for key in ("snr_db", "sir_in_db", "frames")}


def compare(
    points: Sequence[Config], trials: int, seed: int, workers: Workers, fixed: bool = True
) -> list[Comparison]:
    for cfg in points:  # refuse before any work
        design_for(cfg)
        next(batches(cfg, trials, seed))
    tasks = ((cfg, batch, fixed) for cfg in points for batch in batches(cfg, trials, seed))
    results, comparisons = workers.map(run_batch, tasks), []
    with progress_bar("Simulating", len(points) * trials, "trials") as bar:
        for cfg in points:
            tally = _Tally()
            for batch in batches(cfg, trials, seed):
                tally.add(*next(results))
                bar.update(batch.trials)
            comparisons.append(tally.comparison(cfg))
    return comparisons


class _Tally:
    def __init__(self) -> None:
        self._scores: dict[tuple[str, str], Distribution] = defaultdict(Distribution)
        self._losses: dict[tuple[str, str], Mean] = defaultdict(Mean)
        self._saturations: Counter[str] = Counter()

    def add(self, scores: dict[str, Reals], saturations: dict[str, int]) -> None:
        self._saturations.update(saturations)
        for n, measure in enumerate(MEASURES):
            for path, values in scores.items():
                self._scores[measure, path].add(values[n])
            for loss, (before, after) in LOSSES.items():
                if after in scores:
                    self._losses[measure, loss].add(scores[before][n] - scores[after][n])

    def comparison(self, cfg: Config) -> Comparison:
        report: dict[str, Any] = operating_point(cfg)
        for (measure, path), scores in self._scores.items():
            report.setdefault(f"{measure}_db", {})[path] = scores.summary()
        for (measure, loss), mean in self._losses.items():
            report.setdefault(f"{measure}_loss_db", {})[loss] = mean.interval()
        if self._saturations:
            report["saturations"] = dict(self._saturations)
        return Comparison(
            cfg, report, {key: each.quantiles() for key, each in self._scores.items()}
        )
