"""Holds each block back until the blocks after it have given their estimate."""

import numpy as np

from fxmodel.design import Design
from fxmodel.design.tracking import look_ahead
from fxmodel.stream.block_counter import BlockCounter
from fxmodel.stream.datapath import Corrected, Datapath, Evidence
from fxmodel.stream.framer import NO_INDICES
from fxmodel.stream.sequencer import Sequencer, stretches
from fxmodel.stream.weight_choice import Events
from fxmodel.words.arithmetic import Array, Codes, Flags


class LookingAhead:
    """For blocks that track, with no trainings between them.

    Each block's first sample is an update, which reads the controls and then waits. A block joins
    the moments at its last sample, and if enough updates are waiting, the oldest takes the
    estimate. At the end of a stream the others leave without one.
    """

    def __init__(self, design: Design, datapath: Datapath) -> None:
        self.sequencer = Sequencer(design, datapath.dtype)
        self._datapath = datapath
        self._block, self._depth = design.cfg.estimator.block, look_ahead(design)
        # For the samples and for their clipping.
        self._counters = BlockCounter(self._block, True), BlockCounter(self._block, True)
        self._open = self._waiting = self.sequencer.take(0, False)  # of a block, and of updates
        self._held: Array | None = None  # the samples from the oldest waiting update on
        self._markers = NO_INDICES
        self._place = 0  # in its block, of the next sample

    def push(self, samples: Array, starts: Codes, clipped: Flags | bool, last: bool) -> Corrected:
        """`clipped` flags the samples, (streams, samples), for which the ADC was at its rails."""
        datapath, block = self._datapath, self._block
        edges, blocks = self._counters[0].push(samples)
        _, clips = self._counters[1].push((datapath.clipped_or_muted(samples) | clipped)[None])
        ends = block * np.arange(1, blocks.shape[2] + 1) - self._place
        self._place = (self._place + samples.shape[-1]) % block

        controls = self.sequencer.take(len(edges), False)
        own, self._open = _queued(self._open, controls, len(ends))
        events = Events(
            training=np.zeros(len(ends), bool),
            skipped=own["freeze"],
            restart=own["clear"],
            due=len(self._waiting) + np.searchsorted(edges, ends) >= self._depth,
            clipped=clips[0].any(axis=-1),
        )
        estimates = datapath.estimate_weighted(datapath.block_sums(blocks), events)

        before = 0 if self._held is None else self._held.shape[-1]
        line = samples if self._held is None else np.concatenate([self._held, samples], axis=-1)
        updates = np.concatenate([block * np.arange(len(self._waiting)), edges + before])
        answered = estimates.good.shape[-1]
        leaving = len(updates) if last else answered
        released = updates[leaving] if leaving < len(updates) else line.shape[-1]
        controls, self._waiting = _queued(self._waiting, controls, leaving)
        samples, self._held = line[..., :released], line[..., released:].copy()
        markers = np.concatenate([self._markers, starts + before])
        self._markers = markers[markers >= released] - released

        offered, good, low_energy, out_of_range, restarted = (
            _padded(each, leaving) for each in estimates[:5]
        )
        held, applied = self.sequencer.hold(offered, good, controls)
        lengths = stretches(updates[:leaving], int(released))
        return Corrected(
            samples=samples,
            output=datapath.compensate(samples, applied, lengths),
            markers=markers[markers < released],
            starts=updates[:leaving],
            held=held,
            latest=held,
            low_energy=low_energy,
            out_of_range=out_of_range,
            cut_short=np.zeros_like(good),
            restarted=restarted,
            evidence=Evidence(ends + before, events.training, estimates.addends),
        )


def _queued(older: Array, newer: Array, leaving: int) -> tuple[Array, Array]:
    """The controls that leave a queue, and those that stay. NumPy joins records slowly."""
    queue = np.empty(len(older) + len(newer), older.dtype)
    queue[: len(older)], queue[len(older) :] = older, newer
    return queue[:leaving], queue[leaving:]


def _padded(values: Array, length: int) -> Array:
    if values.shape[-1] == length:
        return values
    missing = np.zeros((*values.shape[:-1], length - values.shape[-1]), values.dtype)
    return np.concatenate([values, missing], axis=-1)
