"""Notices that the mismatch has moved, and chooses the sums that are solved.

Beside the moments it keeps recent sums, which start over at any block that contradicts them. They
are solved only while they differ from the moments, so a steady radio keeps its precision.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fxmodel.design import Design
from fxmodel.design.tracking import DISTANCE, WITNESSES, Tracking, tracking_for
from fxmodel.stream.history import BlockHistory, Forget
from fxmodel.stream.lists import columns
from fxmodel.stream.weight_choice import Events, Weights
from fxmodel.words.arithmetic import Array, Flags

# The two parts of the ratio that some sums give, and their weight in octaves, which is the inverse
# of that ratio's variance.
Look = tuple[int, int, int]
# `track`, in one arithmetic.
Track = Callable[[Tracking, Any, Any, Any, Any, Any, Any], None]

_FILLED, _WAIT, _ROSE, _MOVED, _CHANGED, _RESTARTED = _STATE = range(6)


class Tracked(NamedTuple):
    """What the solve is given after each due event."""

    moments: Array
    fresh: Flags  # they are new since the one before
    restarted: Flags  # the estimate has started over from the recent sums


def differ(one: Look, other: Look, octaves: int, ratio_bits: int) -> bool:
    """Whether two ratios lie further apart than the lighter one's variance explains."""
    weight = min(max(min(one[2], other[2]) + octaves, 0), 2 * ratio_bits + 1)
    dropped = ratio_bits - (weight >> 1)
    real = (one[0] >> dropped) - (other[0] >> dropped)
    imag = (one[1] >> dropped) - (other[1] >> dropped)
    return real * real + imag * imag > DISTANCE >> (weight & 1)


def track(
    look: Callable[[Any, Tracking], Look],
    forget: Callable[[Any, Any, int], Any],
    rules: Tracking,
    state: Any,
    recent: Any,
    events: Any,
    addends: Any,
    moments: Any,
    verdicts: Any,
) -> None:
    """One stream's events in turn. Lists and arrays both serve.

    Puts the recent sums in place of `moments` where those are to be solved, and fills `verdicts`
    with `fresh` and `restarted`.
    """
    for n in range(len(events)):
        clear, used, rises, due = events[n]
        if clear:
            for each in range(len(state)):
                state[each] = 0
        if used or (rises and state[_FILLED]):
            contradicts = state[_FILLED] != 0 and differ(
                look(addends[n], rules), look(recent, rules), rules.contradicts, rules.ratio_bits
            )
            for part in range(3):
                kept = recent[part] if state[_FILLED] and not contradicts else 0
                recent[part] = forget(kept, addends[n][part], rules.memory)
            octaves = rules.returns if state[_MOVED] else rules.leaves
            apart = differ(look(moments[n], rules), look(recent, rules), octaves, rules.ratio_bits)
            _judge(state, contradicts, apart, rises)
        if state[_MOVED]:
            for part in range(3):
                moments[n][part] = recent[part]
        verdicts[n][0], verdicts[n][1] = state[_CHANGED], state[_RESTARTED]
        if due:
            state[_CHANGED] = state[_RESTARTED] = 0


def _judge(state: Any, contradicts: bool, apart: bool, rises: bool) -> None:
    """A blocker that has just come on cannot wait for witnesses: its leak is there at once."""
    was_believed = state[_MOVED] != 0 and state[_WAIT] == 0 and not contradicts
    if contradicts:
        state[_WAIT] = 0 if rises or state[_ROSE] else WITNESSES
    elif state[_WAIT]:
        state[_WAIT] -= 1
    settled = state[_WAIT] == 0
    moved = apart and (settled or state[_MOVED] != 0)
    if moved and settled and not was_believed:
        state[_RESTARTED] = 1
    state[_FILLED], state[_ROSE], state[_MOVED] = 1, rises, moved
    state[_CHANGED] = settled or not moved


class Tracker:
    """Without `estimator.track`, the moments alone."""

    def __init__(self, design: Design) -> None:
        self._rules = tracking_for(design) if design.cfg.estimator.track else None
        self._history = BlockHistory(design.cfg.estimator.memory)
        self._states: list[tuple[Array, Array]] = []

    def push(
        self, addends: Array, weights: Weights, events: Events, forget: Forget, loop: Track,
        history: Callable[..., None] | None = None,
    ) -> Tracked:  # fmt: skip
        """`addends` is (3, streams, events)."""
        used, clear, due = weights.used, events.restart, events.due
        if not self._rules:
            moments, fresh = self._history.push(addends, used, clear, due, forget, history)
            return Tracked(moments, fresh, np.zeros_like(fresh))
        moments, _ = self._history.push(addends, used, clear, np.ones_like(due), forget, history)
        self._states = self._states or [
            (np.zeros(len(_STATE), np.int64), np.zeros(3, addends.dtype)) for _ in used
        ]
        flags = columns(used, clear, used, weights.rises, due)
        addends, moments = (each.transpose(1, 2, 0).copy() for each in (addends, moments))
        verdicts = np.zeros((*used.shape, 2), bool)
        for (state, recent), *own in zip(
            self._states, flags, addends, moments, verdicts, strict=True
        ):
            loop(self._rules, state, recent, *own)
        return Tracked(moments[:, due].transpose(2, 0, 1), *verdicts[:, due].transpose(2, 0, 1))
