"""How `fxmodel_products` spreads sums of products over clocks and multipliers."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Schedule:
    paths: int  # each has a rounder, and makes `turns` sums in turn
    turns: int
    links: int  # multipliers in a path; a sum takes `steps` terms at each
    steps: int

    @property
    def multipliers(self) -> int:
        return self.paths * self.links

    @property
    def slots(self) -> int:
        """The clocks that a set of operands takes, and the inputs of each multiplexer."""
        return self.turns * self.steps

    def latency(
        self,
        *,
        addends: bool = False,
        accumulates: bool = False,
        rounds: bool = False,
        saturates: bool = False,
    ) -> int:
        choosing, multiplying = self.slots > 1, 2
        adding = (self.links + self.turns - 1) * self.steps - (self.steps == 1 and not addends)
        return choosing + multiplying + adding + accumulates + (2 if saturates else rounds)


def schedule(sums: int, terms: int, clocks: int) -> Schedule:
    """Of the schedules with the fewest multipliers, the one with the fewest paths."""
    schedules = []
    for turns in range(1, min(sums, clocks) + 1):
        links = shares(terms, clocks // turns)
        schedules.append(Schedule(shares(sums, turns), turns, links, shares(terms, links)))
    return min(schedules, key=lambda plan: (plan.multipliers, plan.paths))


def least_spacing(clocks: int, needed: Iterable[int]) -> int:
    """The clocks between samples while a backlog drains: an eighth fewer, if no unit needs them."""
    return max(1, clocks * 7 // 8, *needed)


def shares(work: int, each: int) -> int:
    return -(-work // each)
