"""The register controls, and the coefficients that they and the estimates leave in use."""

import numpy as np

from fxmodel.design import Design
from fxmodel.design.start import start_codes, start_coefficients
from fxmodel.words.arithmetic import Array, Codes, Flags


class Sequencer:
    """It reads the controls at each update: a marker, or a block edge outside a frame."""

    def __init__(self, design: Design, dtype: type) -> None:
        switches = [(name, bool) for name in ("bypass", "freeze", "clear", "load")]
        # What the next update will take, then what a held-back one took.
        self._next = np.zeros(1, [*switches, ("loaded", dtype, 2)])
        self._queued = self._next[:0].copy()
        start = start_codes(design) if dtype is np.int64 else start_coefficients(design.cfg)
        self._held: Array = np.array(start, dtype).reshape(2, 1, 1)
        self._applied: Array = self._held

    def set(
        self,
        bypass: bool | None = None,
        freeze: bool | None = None,
        clear: bool = False,
        load: Array | None = None,
    ) -> None:
        """Change the controls from the next update. `clear` and `load` act once."""
        for name, value in (("bypass", bypass), ("freeze", freeze)):
            if value is not None:
                self._next[name] = value
        self._next["clear"] |= clear
        if load is not None:
            self._next["load"], self._next["loaded"] = True, load

    def take(self, released: int, held_back: bool) -> Array:
        """The controls of each released update. One more may have arrived behind them."""
        fresh = np.repeat(self._next, released + held_back - len(self._queued))
        if len(fresh):
            for once in ("clear", "load"):
                fresh[once][1:] = self._next[once] = False
        queue = np.concatenate([self._queued, fresh]) if len(self._queued) else fresh
        self._queued = queue[released:]
        return queue[:released]

    def hold(self, offered: Array, good: Flags, controls: Array) -> tuple[Array, Array]:
        """The coefficients from each update on, and those applied before the first and from each.

        The last ones stay unless a load, a good estimate or a clear changes them.
        """
        taken = good & ~controls["freeze"]
        fresh = np.where(controls["load"], controls["loaded"].T[:, None], offered * taken)
        changes = taken | controls["load"] | controls["clear"]
        history = after(self._held, fresh)
        if not changes.all():
            source = np.maximum.accumulate(changes * np.arange(1, changes.shape[-1] + 1), axis=-1)
            history[..., 1:] = np.take_along_axis(history, source[None], axis=-1)
        applied = after(self._applied, np.where(controls["bypass"], 0, history[..., 1:]))
        self._held, self._applied = history[..., -1:], applied[..., -1:]
        return history[..., 1:], applied


def after(earlier: Array, values: Array) -> Array:
    """Put one earlier value before `values`; at the start, all streams share that one."""
    joined = np.empty((*values.shape[:-1], values.shape[-1] + 1), np.result_type(earlier, values))
    joined[..., :1], joined[..., 1:] = earlier, values
    return joined


def stretches(starts: Codes, count: int) -> Codes:
    """The samples before the first update, and from each one on."""
    edges = np.concatenate([[0], starts, [count]])
    return edges[1:] - edges[:-1]
