"""Orders blocks and trainings, and decides which estimate corrects which stretch."""

import numpy as np

from fxmodel.design import Design
from fxmodel.stream.block_counter import BlockCounter
from fxmodel.stream.by_frames import scatter
from fxmodel.stream.datapath import Corrected, Datapath, Evidence
from fxmodel.stream.framer import NO_INDICES, Framer, Frames
from fxmodel.stream.sequencer import Sequencer, stretches
from fxmodel.stream.weight_choice import Events
from fxmodel.words.arithmetic import Array, Codes, Flags


class ByBlocks:
    """A block joins the moments at the edge after it, and then a training at its marker."""

    def __init__(self, design: Design, datapath: Datapath) -> None:
        self.sequencer = Sequencer(design, datapath.dtype)
        self._design = design
        self._datapath = datapath
        # Each pair is for the samples and for their clipping.
        self._framers = Framer(design.window), Framer(design.window)
        self._counters = (
            BlockCounter(design.cfg.estimator.block),
            BlockCounter(design.cfg.estimator.block),
        )
        self._frame_end = 0  # of the latest frame, from the next sample to be released
        self._frozen = self._restart_pending = False

    def push(self, samples: Array, starts: Codes, clipped: Flags | bool, last: bool) -> Corrected:
        """`clipped` flags the samples, (streams, samples), for which the ADC was at its rails."""
        design, datapath = self._design, self._datapath
        trainings = starts if design.table else NO_INDICES
        frames, frame_clips = (
            framer.push(values, trainings, last)
            for framer, values in zip(
                self._framers,
                (samples, (datapath.clipped_or_muted(samples) | clipped)[None]),
                strict=True,
            )
        )
        edges, blocks = self._counters[0].push(frames.samples)
        _, block_clips = self._counters[1].push(frame_clips.samples)

        places = np.concatenate([edges, frames.starts])
        order = np.argsort(places, kind="stable")
        places, training = places[order], order >= len(edges)
        due = np.append(self._outside_frames(edges, frames), np.ones(len(frames.starts), bool))
        due = due[order]
        controls = self.sequencer.take(int(due.sum()), self._framers[0].holding)

        cut_short = frames.reach < design.window
        counted = ~cut_short & ~controls["freeze"][training[due]]
        summed = [np.arange(len(edges)) >= len(edges) - blocks.shape[2], counted]
        sums, clips = [datapath.block_sums(blocks)], [block_clips[0].any(axis=-1)]
        if design.table:
            sums.append(datapath.frame_sums(frames.windows(counted, design.window)))
            clips.append(frame_clips.windows(counted, design.window)[0].any(axis=-1))
        present = np.concatenate(summed)
        frozen, restart = self._in_force(controls, training, due)
        events = Events(
            training=training,
            skipped=~present[order] | frozen,
            restart=restart,
            due=due,
            clipped=scatter(np.concatenate(clips, axis=-1), present)[:, order],
        )
        estimates = datapath.estimate_weighted(
            scatter(np.concatenate(sums, axis=-1), present)[..., order], events
        )

        stale = controls["clear"] & ~training[due]  # that block is from before the clear
        held, applied = self.sequencer.hold(
            estimates.coefficients, estimates.good & ~stale, controls
        )
        lengths = stretches(places[due], frames.samples.shape[-1])
        return Corrected(
            samples=frames.samples,
            output=datapath.compensate(frames.samples, applied, lengths),
            markers=frames.starts if design.table else starts,
            starts=places[due],
            held=held,
            latest=held,
            low_energy=estimates.low_energy,
            out_of_range=estimates.out_of_range,
            cut_short=np.broadcast_to(scatter(cut_short, training[due]), estimates.good.shape),
            restarted=estimates.restarted,
            evidence=Evidence(places, training, estimates.addends),
        )

    def _outside_frames(self, edges: Codes, frames: Frames) -> Flags:
        if not (self._frame_end or len(frames.starts)):
            return np.ones(len(edges), bool)
        frame_ends = np.append(self._frame_end, frames.starts + self._design.cfg.frame.length)
        self._frame_end = max(int(frame_ends[-1]) - frames.samples.shape[-1], 0)
        return edges >= frame_ends[np.searchsorted(frames.starts, edges, side="right")]

    def _in_force(self, controls: Array, training: Flags, due: Flags) -> tuple[Flags, Flags]:
        """Which events are frozen, and which restart the moments.

        An update's controls come before its training, but after the block that it ends.
        """
        if not (
            self._frozen or self._restart_pending or (controls["freeze"] | controls["clear"]).any()
        ):
            return np.zeros(len(due), bool), np.zeros(len(due), bool)
        seen: Codes = np.cumsum(due) - (due & ~training)
        frozen = np.append(self._frozen, controls["freeze"])
        clears = np.cumsum(np.append(self._restart_pending, controls["clear"]))
        restart = np.diff(clears[seen], prepend=0, append=clears[-1]) > 0
        self._frozen, self._restart_pending = bool(frozen[-1]), bool(restart[-1])
        return frozen[seen], restart[:-1]
