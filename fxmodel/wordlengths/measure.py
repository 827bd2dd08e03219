"""Measures the datapath loss of many sets of word lengths on the same trials."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from fxmodel.config import Config
from fxmodel.fixed.speed import expecting
from fxmodel.link.low_if import studied_downconverter
from fxmodel.studies.statistics import Mean
from fxmodel.studies.trials import MEASURES, Batch, Trials, batches
from fxmodel.studies.workers import Workers
from fxmodel.support.progress import progress_bar
from fxmodel.wordlengths.journal import Journal
from fxmodel.wordlengths.nodes import Choice
from fxmodel.words.arithmetic import Reals

Loss = dict[str, dict[str, float]]  # an interval for each measure


class Meter:
    """`multiples` gives the points that are to get several times the trials."""

    def __init__(
        self,
        points: Sequence[Config],
        workers: Workers,
        journal: Journal | None = None,
        multiples: Mapping[Config, int] | None = None,
    ) -> None:
        self.points, self.workers = points, workers
        self._multiples = multiples or {}
        self._journal = journal or Journal()

    def losses(
        self, choices: Sequence[Choice], trials: int, seed: int, label: str
    ) -> list[list[Loss]]:
        """For each choice, its loss at each operating point."""
        counts = {cfg: trials * self._multiples.get(cfg, 1) for cfg in self.points}

        def key(cfg: Config, choice: Choice) -> tuple[Any, ...]:
            return cfg.replace(widths=choice), counts[cfg], seed

        distinct = list({tuple(sorted(choice.items())): choice for choice in choices}.values())
        missing: dict[Config, list[Choice]] = defaultdict(list)
        for cfg, choice in product(self.points, distinct):
            if self._journal.find(key(cfg, choice)) is None:
                missing[cfg].append(choice)
        tasks = (
            (cfg, batch, todo)
            for cfg, todo in missing.items()
            for batch in batches(cfg, counts[cfg], seed)
        )
        results = self.workers.map(batch_losses, tasks)
        with progress_bar(label, sum(counts[cfg] for cfg in missing), "trials") as bar:
            for cfg, todo in missing.items():
                means: dict[tuple[int, int], Mean] = defaultdict(Mean)
                for batch in batches(cfg, counts[cfg], seed):
                    losses = next(results)
                    for index in np.ndindex(losses.shape[:2]):
                        means[index[0], index[1]].add(losses[index])
                    bar.update(batch.trials)
                for n, choice in enumerate(todo):
                    loss = {measure: means[n, m].interval() for m, measure in enumerate(MEASURES)}
                    self._journal.record(key(cfg, choice), loss)
        return [[self._journal.find(key(cfg, choice)) for cfg in self.points] for choice in choices]


def worst(losses: Sequence[Loss]) -> dict[str, float]:
    """The interval that reaches highest, over the operating points and both measures."""
    return max((each for loss in losses for each in loss.values()), key=lambda each: each["high"])


def batch_losses(cfg: Config, batch: Batch, choices: Sequence[Choice]) -> Reals:
    """(choices, measures, trials), against float on the same ADC samples."""
    # The link's pulse follows the filter, whose design can change with the width of its taps.
    by_filter: dict[bytes, tuple[Trials, Reals]] = {}
    losses = []
    for each in (cfg.replace(widths=choice) for choice in choices):
        downconverter = studied_downconverter(each)
        taps = downconverter.taps.tobytes() if downconverter else b""
        if taps not in by_filter:
            drawn = cfg.replace(widths={"fir": each.widths.fir})
            trials = Trials.draw(drawn, batch).shortened().digitised()
            by_filter[taps] = trials, trials.score(drawn, fixed=False)[0]
        trials, reference = by_filter[taps]
        with expecting(batch.samples_of_all * len(choices)):
            losses.append(reference - trials.score(each, fixed=True)[0])
    return np.array(losses)
