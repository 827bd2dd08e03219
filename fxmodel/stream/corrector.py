"""Decides which estimate corrects which frame."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from fxmodel.design import Design
from fxmodel.stream.framer import NO_INDICES, Framer, Frames
from fxmodel.words.arithmetic import Array, Codes, Flags


class Estimates(NamedTuple):
    coefficients: Array  # (gain and phase, streams, frames)
    low_energy: Flags
    out_of_range: Flags


class Datapath(Protocol):
    """The arithmetic, in integers or in floats."""

    window: int  # samples after a marker to wait for
    dtype: type

    def estimate(self, frames: Frames, counted: Flags, restart: Flags) -> Estimates:
        """One estimate for each counted frame. `restart` drops the moments before one of them."""

    def compensate(self, samples: Array, coefficients: Array, lengths: Codes) -> Array:
        """Correct consecutive runs of samples, each with its own coefficients."""


@dataclass(frozen=True)
class Corrected:
    """Samples, then one value a frame."""

    output: Array
    starts: Codes
    held: Array  # the coefficients in use, or in reserve during bypass
    latest: Array  # the same, with the blind estimate that will apply from the next frame
    low_energy: Flags
    out_of_range: Flags
    cut_short: Flags


class Corrector:
    def __init__(self, design: Design, datapath: Datapath) -> None:
        self._design = design
        self._datapath = datapath
        self._framer = Framer(datapath.window)
        switches = [(name, bool) for name in ("bypass", "freeze", "clear", "load")]
        # What the next marker will take, then what the held-back frame took.
        self._next_controls = np.zeros(1, [*switches, ("loaded", datapath.dtype, 2)])
        self._queued_controls = self._next_controls[:0].copy()
        self._restart_pending = False
        self._held: Array = np.zeros((2, 1, 1), datapath.dtype)
        self._applied = self._held
        self._late_offer = (self._held, np.zeros((1, 1), bool))

    def control(
        self,
        bypass: bool | None = None,
        freeze: bool | None = None,
        clear: bool = False,
        load: Array | None = None,
    ) -> None:
        """Change the controls from the next marker. `clear` and `load` act once."""
        controls = self._next_controls
        for name, value in (("bypass", bypass), ("freeze", freeze)):
            if value is not None:
                controls[name] = value
        controls["clear"] |= clear
        if load is not None:
            controls["load"], controls["loaded"] = True, load

    def push(
        self, samples: Array, starts: Codes, ends: Codes = NO_INDICES, flush: bool = False
    ) -> Corrected:
        frames = self._framer.push(samples, starts, ends, flush)
        controls = self._take_controls(len(starts), len(frames.starts))
        cut_short = frames.reach < self._design.window
        counted = ~cut_short & ~controls["freeze"]
        restart = self._restarts(controls["clear"], counted)
        offered, low_energy, out_of_range = (
            _scatter(values, counted)
            for values in self._datapath.estimate(frames, counted, restart)
        )
        good = counted & ~low_energy & ~out_of_range

        held = self._hold(*self._due(offered, good), controls)
        applied = _after(self._applied, np.where(controls["bypass"], 0, held))
        self._applied = applied[..., -1:]
        lengths = np.diff(frames.starts, prepend=0, append=frames.samples.shape[-1])
        return Corrected(
            output=self._datapath.compensate(frames.samples, applied, lengths),
            starts=frames.starts,
            held=held,
            latest=np.where(good, offered, held) if self._design.blind else held,
            low_energy=low_energy,
            out_of_range=out_of_range,
            cut_short=np.broadcast_to(cut_short, good.shape),
        )

    def _take_controls(self, arrived: int, released: int) -> Array:
        fresh = np.repeat(self._next_controls, arrived)
        if arrived:
            for once in ("clear", "load"):
                fresh[once][1:] = self._next_controls[once] = False
        queue = np.concatenate([self._queued_controls, fresh])
        self._queued_controls = queue[released:]
        return queue[:released]

    def _restarts(self, clear: Flags, counted: Flags) -> Flags:
        """A clear waits for the next frame that is counted."""
        clears = np.cumsum(np.append(self._restart_pending, clear))
        seen = np.diff(clears[1:][counted], prepend=0, append=clears[-1]) > 0
        self._restart_pending = bool(seen[-1])
        return seen[:-1]

    def _due(self, offered: Array, good: Flags) -> tuple[Array, Flags]:
        """A blind estimate needs its whole frame, so it is due a frame later."""
        if not self._design.blind:
            return offered, good
        offered = _after(self._late_offer[0], offered)
        good = _after(self._late_offer[1], good)
        self._late_offer = offered[..., -1:], good[..., -1:]
        return offered[..., :-1], good[..., :-1]

    def _hold(self, offered: Array, good: Flags, controls: Array) -> Array:
        """The last coefficients stay unless a load, an estimate or a clear changes them."""
        taken = good & ~controls["freeze"]
        if self._design.blind:
            taken &= ~controls["clear"]  # that estimate is from before the clear
        fresh = np.where(controls["load"], controls["loaded"].T[:, None], offered * taken)
        changes = taken | controls["load"] | controls["clear"]
        history = _after(self._held, fresh)
        if not changes.all():
            source = np.maximum.accumulate(changes * np.arange(1, changes.shape[-1] + 1), axis=-1)
            history[..., 1:] = np.take_along_axis(history, source[None], axis=-1)
        self._held = history[..., -1:]
        return history[..., 1:]


def _scatter(values: Array, counted: Flags) -> Array:
    if counted.all():
        return values
    spread = np.zeros((*values.shape[:-1], len(counted)), values.dtype)
    spread[..., counted] = values
    return spread


def _after(earlier: Array, values: Array) -> Array:
    """Put one earlier frame before `values`; at the start, all streams share that frame."""
    return np.concatenate([np.broadcast_to(earlier, (*values.shape[:-1], 1)), values], axis=-1)
