"""The cheapest word lengths within a loss limit.

The noise model proposes a front of sets, measurement on common random numbers picks from it and
trims single bits, and fresh seeds confirm. A set passes only if its whole interval does.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from fxmodel.area import estimate_area
from fxmodel.area.families import FAMILIES, Area
from fxmodel.design import design_for
from fxmodel.design.rate import keeps_rate, top_timing
from fxmodel.link.band import WITH_TAPS
from fxmodel.wordlengths.measure import Loss, Meter, worst
from fxmodel.wordlengths.nodes import BEHIND_THE_SUMS, Choice, allowed_widths, chosen
from fxmodel.wordlengths.noise_model import NoiseModel
from fxmodel.words.arithmetic import Reals

_FRONT_SIZE = 14
_FRONT_REACH = (1 / 30, 10)  # of the limit
_LUCK = 2  # a node that is predicted to lose this many limits never passes
_MOST_TRIMS = 6
_TRIMS_AT_ONCE = 7
# Of the limit. A set that loses less is held back by its interval, and trimming would fit noise.
_WORTH_TRIMMING = 0.2
_CONFIRMED_AT_ONCE = 5


@dataclass(frozen=True)
class Candidate:
    choice: Choice
    area: Area
    cost: int
    losses: list[Loss]

    @property
    def loss(self) -> dict[str, float]:
        return worst(self.losses)


class Search:
    def __init__(
        self, meter: Meter, limit_db: float, trials: int, seed: int, target: str = "ecp5"
    ) -> None:
        self.target, self.family = target, FAMILIES[target]
        self.limit_db, self.tried = limit_db, list[Candidate]()
        self.confirm_trials, self.confirm_seed = 2 * trials, seed
        self._meter, self.trials, self._seed = meter, trials, seed
        self._cfg = meter.points[0]
        allowed = allowed_widths(self._cfg)
        # The serial units take a clock a bit.
        self._allowed = {
            node: [bits for bits in widths if self._is_fast_enough({node: bits})]
            for node, widths in allowed.items()
        }
        self._widest = {node: widths[-1] for node, widths in self._allowed.items()}
        models = [NoiseModel(cfg, seed) for cfg in meter.points]
        # By node and width: the loss at each operating point, in both measures.
        self.predicted: dict[str, dict[int, Reals]] = {
            node: {bits: np.array([model.loss(node, bits) for model in models]) for bits in widths}
            for node, widths in allowed.items()
        }

    def run(self) -> Candidate | None:
        """The result, with its loss as measured on fresh seeds; None if no set meets the limit."""
        given = chosen(self._cfg)
        sets = [self._widest, given, *self._front(self._widest, given, _FRONT_SIZE)]
        if design_for(self._cfg).method.in_blocks:
            # Any change ahead of the weights moves some by a step, which widens the interval.
            sets += self._front(given, BEHIND_THE_SUMS, _FRONT_SIZE // 2)
        self._try(sets, "Measuring the front")
        for _ in range(_MOST_TRIMS):
            best = self._passing(self.tried)[:1]
            if best and self._predict(best[0].choice) > _WORTH_TRIMMING * self.limit_db:
                self._try(self._trims(best[0].choice), "Trimming")
            if best == self._passing(self.tried)[:1]:
                break
        return self._confirmed([candidate.choice for candidate in self._passing(self.tried)])

    def area(self, choice: Choice) -> Area:
        return estimate_area(self._cfg.replace(widths=choice), self.target)

    def cost(self, choice: Choice) -> int:
        return self.family.cost(self.area(choice))

    def binding_node(self) -> str:
        """The node that loses most when all are as wide as the rate allows."""
        return max(self.predicted, key=lambda node: self.predicted[node][self._widest[node]].max())

    def _front(self, start: Choice, nodes: Collection[str], size: int) -> list[Choice]:
        """Always drop the bit of `nodes` that saves most for the loss that it adds."""
        low, high = (self.limit_db * reach for reach in _FRONT_REACH)
        front = [start]
        while (steps := self._narrower(front[-1], nodes)) and self._predict(front[-1]) <= high:
            front.append(min(steps, key=lambda step: self._loss_a_cell(front[-1], step)))
        near = [choice for choice in front if self._predict(choice) >= low] or front[-1:]
        return [near[n] for n in np.linspace(0, len(near) - 1, size).round().astype(int)]

    def _trims(self, choice: Choice) -> list[Choice]:
        steps = sorted(self._narrower(choice, choice), key=partial(self._loss_a_cell, choice))
        return steps[:_TRIMS_AT_ONCE]

    def _loss_a_cell(self, choice: Choice, narrower: Choice) -> float:
        (node,) = (node for node in choice if choice[node] != narrower[node])
        added = (self.predicted[node][narrower[node]] - self.predicted[node][choice[node]]).max()
        return float(added) / max(self.cost(choice) - self.cost(narrower), 1)

    def _predict(self, choice: Choice) -> float:
        return float(
            np.sum([self.predicted[node][bits] for node, bits in choice.items()], axis=0).max()
        )

    def _narrower(self, choice: Choice, nodes: Collection[str]) -> list[Choice]:
        """By a bit; or for taps, whose loss rises unevenly, by any number."""
        return [
            choice | {node: fewer}
            for node in nodes
            for fewer in self._allowed[node]
            if fewer == choice[node] - 1 or (fewer < choice[node] and node in WITH_TAPS)
        ]

    def _try(self, choices: Sequence[Choice], label: str) -> None:
        seen = [candidate.choice for candidate in self.tried]
        fresh = [each for n, each in enumerate(choices) if each not in (*seen, *choices[:n])]
        self.tried += self._measure(fresh, self.trials, self._seed, label)

    def _confirmed(self, choices: list[Choice]) -> Candidate | None:
        """The cheapest are close neighbours and fail together, so later groups reach further."""
        stride = 1
        while choices:
            self.confirm_seed = (self.confirm_seed + 1) % 2**32
            stride = min(stride, math.ceil(len(choices) / _CONFIRMED_AT_ONCE))
            reach = stride * _CONFIRMED_AT_ONCE
            group, choices, stride = choices[:reach][::-stride], choices[reach:], 4 * stride
            measured = self._measure(group, self.confirm_trials, self.confirm_seed, "Confirming")
            if passing := self._passing(measured):
                return passing[0]
        return None

    def _measure(
        self, choices: Sequence[Choice], trials: int, seed: int, label: str
    ) -> list[Candidate]:
        losses = self._meter.losses(choices, trials, seed, label)
        return [
            Candidate(each, self.area(each), self.cost(each), loss)
            for each, loss in zip(choices, losses, strict=True)
        ]

    def _passing(self, candidates: Sequence[Candidate]) -> list[Candidate]:
        """Cheapest first, but those that fit the part before those that do not."""
        passing = (each for each in candidates if each.loss["high"] <= self.limit_db)
        sound = (
            each
            for each in passing
            if self._is_fast_enough(each.choice) and not self._is_lucky(each.choice)
        )
        return sorted(sound, key=lambda each: (not self.family.fits(each.area), each.cost))

    def _is_lucky(self, choice: Choice) -> bool:
        """A coarse word can happen to hold this link's mismatch exactly, but not the next one's."""
        return any(
            (losses[choice[node]] - losses[self._widest[node]]).max() > _LUCK * self.limit_db
            for node, losses in self.predicted.items()
        )

    def _is_fast_enough(self, choice: Choice) -> bool:
        """It keeps the rate; or, if the configured widths do not either, it is no slower."""
        cfg = self._cfg.replace(widths=choice)
        if keeps_rate(cfg) or keeps_rate(self._cfg):
            return keeps_rate(cfg)
        timing, given = top_timing(cfg), top_timing(self._cfg)
        return (
            timing.shortest_frame <= given.shortest_frame
            and timing.shortest_block <= given.shortest_block
        )
