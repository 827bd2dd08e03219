"""Finds a bad start: a stale buffer, a header read as samples, or a radio that is settling."""

from typing import NamedTuple

import numpy as np

from fxmodel.words.arithmetic import Array, Reals

LONGEST_START = 1 << 18
_OUTSIDE = 1.25  # times the peak of the rest
_LONGEST_GAP = 64
_SHORTEST_STUCK = 16
_LONGEST_GLITCH = 32


class Start(NamedTuple):
    length: int = 0
    cause: str = ""
    may_be_signal: bool = False

    @property
    def bad(self) -> int:
        return 0 if self.may_be_signal else self.length


def odd_start(head: Reals, peak: float, on_rail: Array) -> Start:
    """`head` is I and Q less the DC of the rest, whose `peak` it is measured against."""
    sizes = np.abs(head).max(axis=0)
    moves: Array = np.diff(head, append=np.inf).any(axis=0).ravel()
    stuck = int(np.argmax(moves)) + 1
    odd = (sizes > _OUTSIDE * peak) | (on_rail & (sizes > 1.05 * peak))
    is_lively = np.count_nonzero(moves) > 0.75 * (len(moves) - stuck)
    is_stuck = stuck >= _SHORTEST_STUCK and sizes[0] >= 0.9 * peak and is_lively
    odd[:stuck] |= is_stuck
    places = np.flatnonzero(odd)
    gaps = np.diff(places, prepend=-1, append=len(odd) + _LONGEST_GAP) > _LONGEST_GAP
    if gaps[0] or not peak:
        return Start()
    length = int(places[np.argmax(gaps) - 1]) + 1
    excess = sizes[:length].max() / sizes[length:].max(initial=peak)
    railed = on_rail[:length].mean()
    if railed > 0.5 or (railed > 0.01 and excess > 2):
        return Start(length, "railed")
    is_offset = length >= _SHORTEST_STUCK and np.abs(head[:, :length].mean(axis=1)).max() > peak
    if is_stuck or (is_offset and excess > 2):
        return Start(length, "stuck or settling, far from the DC of the rest")
    if excess > 3:
        # A lone packet at the very start looks the same, unless it is too short or too strong.
        may_be_signal = length > _LONGEST_GLITCH and excess < 1e4
        return Start(length, f"wild, {excess:.3g} times any later one", may_be_signal)
    return Start()
