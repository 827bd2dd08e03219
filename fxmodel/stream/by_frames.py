"""Decides which estimate corrects which frame."""

import numpy as np

from fxmodel.design import Design
from fxmodel.stream.datapath import Corrected, Datapath, Evidence
from fxmodel.stream.framer import Framer
from fxmodel.stream.sequencer import Sequencer, after, stretches
from fxmodel.words.arithmetic import Array, Codes, Flags


class ByFrames:
    """For the methods that make one estimate a frame."""

    def __init__(self, design: Design, datapath: Datapath) -> None:
        self.sequencer = Sequencer(design, datapath.dtype)
        self._design = design
        self._datapath = datapath
        self._framer = Framer(design.window)
        self._restart_pending = False
        self._late_offer: tuple[Array, Flags] = (
            np.zeros((2, 1, 1), datapath.dtype),
            np.zeros((1, 1), bool),
        )

    def push(self, samples: Array, starts: Codes, _clipped: Flags | bool, last: bool) -> Corrected:
        frames = self._framer.push(samples, starts, last)
        controls = self.sequencer.take(len(frames.starts), self._framer.holding)
        cut_short = frames.reach < self._design.window
        counted = ~cut_short & ~controls["freeze"]
        sums = self._datapath.frame_sums(frames.windows(counted, self._design.window))
        estimates = self._datapath.estimate(sums, self._restarts(controls["clear"], counted))
        offered, good, low_energy, out_of_range = (scatter(each, counted) for each in estimates[:4])
        held, applied = self.sequencer.hold(*self._due(offered, good, controls), controls)
        lengths = stretches(frames.starts, frames.samples.shape[-1])
        return Corrected(
            samples=frames.samples,
            output=self._datapath.compensate(frames.samples, applied, lengths),
            markers=frames.starts,
            starts=frames.starts,
            held=held,
            latest=np.where(good, offered, held) if self._design.method.sums_frames else held,
            low_energy=low_energy,
            out_of_range=out_of_range,
            cut_short=np.broadcast_to(cut_short, good.shape),
            restarted=np.zeros_like(good),
            evidence=Evidence(frames.starts[counted], np.ones(sums.shape[-1], bool), sums),
        )

    def _restarts(self, clear: Flags, counted: Flags) -> Flags:
        """A clear waits for the next frame that is counted."""
        clears = np.cumsum(np.append(self._restart_pending, clear))
        seen = np.diff(clears[1:][counted], prepend=0, append=clears[-1]) > 0
        self._restart_pending = bool(seen[-1])
        return seen[:-1]

    def _due(self, offered: Array, good: Flags, controls: Array) -> tuple[Array, Flags]:
        """An estimate that needs its whole frame is due a frame later, unless cleared."""
        if not self._design.method.sums_frames:
            return offered, good
        offered = after(self._late_offer[0], offered)
        good = after(self._late_offer[1], good)
        self._late_offer = offered[..., -1:], good[..., -1:]
        return offered[..., :-1], good[..., :-1] & ~controls["clear"]


def scatter(values: Array, chosen: Flags) -> Array:
    """Spread the last axis over the chosen places, with zeros between."""
    if chosen.all():
        return values
    spread = np.zeros((*values.shape[:-1], len(chosen)), values.dtype)
    spread[..., chosen] = values
    return spread
