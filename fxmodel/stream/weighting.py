"""Which blocks count, and with what weight. Both depend on the blocks before."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fxmodel.design import Design
from fxmodel.design.weighting import (
    HYSTERESIS,
    LEVEL_FRACTION,
    LEVEL_RISE,
    QUARTERS,
    QUIET_OCTAVES,
    kinds,
)
from fxmodel.words.arithmetic import Codes, Flags


class Events(NamedTuple):
    """Blocks and projected trainings, in the order in which the moments take them."""

    training: Flags
    skipped: Flags  # frozen or cut short
    restart: Flags
    due: Flags  # the coefficients follow the estimate after this one
    clipped: Flags  # (streams, events)


class Shapes(NamedTuple):
    """What each event's own sums show. All are (streams, events)."""

    shift: Codes  # that normalises the sums
    quarters: Codes  # 4 log2 of the weight that the normalised sums ask for
    silent: Flags
    mirrored: Flags  # d and g* are more alike than any supported mismatch makes them
    even: Flags  # neither band is far above the other


class Weights(NamedTuple):
    gain: Codes  # octaves by which the normalised sums rise
    used: Flags
    low_energy: Flags
    rejected: Flags


class _State:
    """Of one stream. None stands for no event since the restart."""

    def __init__(self) -> None:
        self.level: int | None = None
        self.exponents: list[int | None] = [None, None]  # of the weight, for each kind

    def follow(
        self, restart: list[bool], training: list[bool], *measures: list[int]
    ) -> Iterator[tuple[int, bool]]:
        """The exponent of each event's weight, and whether it is noise alone."""
        level, exponents = self.level, self.exponents
        for fresh, kind, fit, even, energy, asked in zip(restart, training, *measures, strict=True):
            if fresh:
                level, exponents = None, [None, None]
            quiet = even and level is not None and energy + QUIET_OCTAVES < level >> LEVEL_FRACTION
            exponent = exponents[kind]
            if fit and not quiet:
                if exponent is None or abs(asked - QUARTERS * exponent) >= HYSTERESIS:
                    exponent = exponents[kind] = (asked + QUARTERS // 2) // QUARTERS
                if level is None and not kind:
                    level = energy << LEVEL_FRACTION
                elif level is not None and not kind:
                    level += LEVEL_RISE if energy >= level >> LEVEL_FRACTION else -1
            yield exponent or 0, bool(quiet)
        self.level, self.exponents = level, exponents


class Weighting:
    def __init__(self, design: Design) -> None:
        self._gain_offsets, self._level_offsets, _ = np.array(kinds(design)).T
        self._states: list[_State] = []

    def push(self, events: Events, shapes: Shapes) -> Weights:
        self._states = self._states or [_State() for _ in shapes.shift]
        kind = events.training.astype(np.int64)
        judged = ~events.skipped & ~shapes.silent
        fit = judged & ~shapes.mirrored & ~events.clipped
        energy = -shapes.shift - self._level_offsets[kind]
        asked = shapes.quarters + QUARTERS * shapes.shift
        shared = events.restart.tolist(), events.training.tolist()
        measures = zip(*(each.tolist() for each in (fit, shapes.even, energy, asked)), strict=True)
        followed = [
            list(state.follow(*shared, *own))
            for state, own in zip(self._states, measures, strict=True)
        ]
        exponents, quiet = np.array(followed, dtype=np.int64).reshape(*fit.shape, 2).T
        used = fit & (quiet.T == 0)
        rejected = judged & ~fit
        gain = exponents.T - shapes.shift + self._gain_offsets[kind]
        return Weights(gain, used, ~events.skipped & ~used & ~rejected, rejected)
