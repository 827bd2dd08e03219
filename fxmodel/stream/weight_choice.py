"""Which blocks count, and with what weight. Both depend on the blocks before."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fxmodel.design import Design
from fxmodel.design.weigher import (
    EDGE_OCTAVES,
    HYSTERESIS,
    LEVEL_FRACTION,
    LEVEL_RISE,
    QUARTERS,
    QUIET_OCTAVES,
    kinds,
)
from fxmodel.stream.lists import columns, in_lists
from fxmodel.words.arithmetic import Codes, Flags

Follow = Callable[[Codes, Codes, Codes, Flags], None]

_LEVEL = 2
_UNSET = -(1 << 40)  # so low that nothing is near it, and nothing under it


class Events(NamedTuple):
    """Blocks and projected trainings, in the order in which the moments take them."""

    training: Flags
    skipped: Flags  # frozen or cut short
    restart: Flags
    due: Flags  # the coefficients follow the estimate after this one
    clipped: Flags  # or partly muted; (streams, events)


class Screened(NamedTuple):
    """What each event's own sums show. All are (streams, events)."""

    shift: Codes  # that normalises the sums
    quarters: Codes  # 4 log2 of the weight that the normalised sums ask for
    silent: Flags
    mirrored: Flags  # d and g* are more alike than any supported mismatch makes them
    even: Flags  # neither band is far above the other


class Weights(NamedTuple):
    gain: Codes  # octaves by which the normalised sums rise, where they are used
    used: Flags
    low_energy: Flags
    rejected: Flags
    rises: Flags  # a blocker comes on in this block, so the tracker takes it and the moments do not


def follow(state: Any, measures: Any, exponents: Any, quiet: Any) -> None:
    """Fill each event's exponent, and whether it is noise alone. Lists and arrays both serve.

    `state` is one stream's exponent for blocks, that for trainings, and the traffic's level.
    """
    for n in range(len(measures)):
        restart, kind, fit, rises, even, energy, asked = measures[n]
        if restart:
            state[0] = state[1] = state[_LEVEL] = _UNSET
        level = state[_LEVEL]
        quiet[n] = even and energy + QUIET_OCTAVES < level >> LEVEL_FRACTION
        if fit or rises:
            stays = abs(asked - QUARTERS * state[kind]) < HYSTERESIS
            exponents[n] = state[kind] if stays else (asked + QUARTERS // 2) // QUARTERS
        if fit and not quiet[n]:
            state[kind] = exponents[n]
            if not kind and level == _UNSET:
                state[_LEVEL] = energy << LEVEL_FRACTION
            elif not kind:
                state[_LEVEL] += LEVEL_RISE if energy >= level >> LEVEL_FRACTION else -1


follow_in_lists: Follow = in_lists(follow)


class WeightChoice:
    def __init__(self, design: Design) -> None:
        self._gain_offsets, self._level_offsets, _ = np.array(kinds(design)).T
        self._tracks = design.cfg.estimator.track
        self._states: Codes | None = None
        self._last_shift: Codes | None = None  # of the latest block that was not skipped

    def push(self, events: Events, shapes: Screened, loop: Follow = follow_in_lists) -> Weights:
        if self._states is None:
            self._states = np.full((len(shapes.shift), _LEVEL + 1), _UNSET)
        kind = events.training.astype(np.int64)
        judged = ~events.skipped & ~shapes.silent
        rejected = judged & (shapes.mirrored | events.clipped)
        step = self._steps(shapes.shift, ~events.skipped & ~events.training)
        fit = judged & ~rejected & (np.abs(step) < EDGE_OCTAVES)
        rises = judged & ~rejected & (step >= EDGE_OCTAVES) & self._tracks
        energy = -shapes.shift - self._level_offsets[kind]
        asked = shapes.quarters + QUARTERS * shapes.shift
        measures = columns(energy, events.restart, kind, fit, rises, shapes.even, energy, asked)
        exponents, quiet = np.zeros(fit.shape, np.int64), np.zeros(fit.shape, bool)
        for stream in zip(self._states, measures, exponents, quiet, strict=True):
            loop(*stream)
        used = fit & ~quiet
        gain = exponents - shapes.shift + self._gain_offsets[kind]
        return Weights(gain, used, ~events.skipped & ~used & ~rejected, rejected, rises & ~quiet)

    def _steps(self, shift: Codes, blocks: Flags) -> Codes:
        """The octaves by which each block is louder than the one before."""
        steps, own = np.zeros(shift.shape, np.int64), shift[:, blocks]
        if blocks.any():
            before = own[:, :1] if self._last_shift is None else self._last_shift
            steps[:, blocks] = np.concatenate([before, own[:, :-1]], axis=1) - own
            self._last_shift = own[:, -1:]
        return steps
