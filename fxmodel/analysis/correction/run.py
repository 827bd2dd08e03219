"""Streams one capture through the receiver that its configuration exports."""

from collections import Counter
from collections.abc import Iterable
from contextlib import closing
from typing import TextIO

import numpy as np

from fxmodel.analysis.correction.history import FLAGS, MOST_ROWS, History
from fxmodel.analysis.correction.writer import Writer
from fxmodel.analysis.image.band import Band
from fxmodel.analysis.image.excerpts import Excerpts
from fxmodel.analysis.image.training_slope import MOST_SAMPLES
from fxmodel.analysis.image.uncertainty import CoreUncertainty, as_moments
from fxmodel.analysis.search import Located
from fxmodel.analysis.source import Source
from fxmodel.api.chain import Baseband, Chain, Downconversion
from fxmodel.fixed.speed import expecting, keep_freed_memory
from fxmodel.reference.datapath import FloatDatapath
from fxmodel.reference.estimators import to_nu
from fxmodel.stream.datapath import Corrected
from fxmodel.support.ahead import one_ahead
from fxmodel.words.arithmetic import Array, Flags, Signal

_RINGING = 8  # decimated samples either side, over which the filter spreads a clipped sample


class Run:
    """Gives the output to `writer` and the estimates to `log`, and keeps what a report needs."""

    def __init__(
        self, source: Source, located: Located, fixed: bool, writer: Writer, log: TextIO
    ) -> None:
        self.source, self.located, self.fixed = source, located, fixed
        self._design = design = source.design
        self.trained = bool(design.table and len(located.starts))
        self.by_trainings_alone = self.trained and not design.method.in_blocks
        self.offset = writer.samples
        spacing = source.cfg.estimator.block if design.method.in_blocks else design.window
        every = 1 if self.trained else -(-source.length // (spacing * MOST_ROWS))
        self.history = History(log, source.length, self.offset, every)
        self.uncertainty = CoreUncertainty(design)
        self.excerpts = Excerpts(source.length, Band.of(source.downconverter).stretch, source.grain)
        self.saturations: Counter[str] = Counter()
        self.blocks = 0
        self.trainings: Signal = np.zeros((2, 0, design.window), complex)  # the latest d and g
        self._downconversion = Downconversion(source.downconverter, fixed)
        keep_freed_memory()
        converted = one_ahead(self._converted, source.adc("Correcting", fixed))
        with expecting(source.recording.samples), closing(converted):
            self._stream(converted, writer)

    def _converted(self, chunk: tuple[int, Array, bool]) -> tuple[Baseband, bool, dict[str, int]]:
        (first, adc, last), source = chunk, self.source
        starts = self.located.markers(first, adc.shape[-1], source.downconverter.decimate)
        with expecting(source.recording.samples):
            baseband = self._downconversion.push(adc, starts, last)
        return baseband, last, self._downconversion.saturations

    def _stream(
        self, converted: Iterable[tuple[Baseband, bool, dict[str, int]]], writer: Writer
    ) -> None:
        chain, formats = Chain(self.source.cfg, self.fixed, from_adc=False), self._design.formats
        steps = np.array([formats.input.step, formats.output.step] if self.fixed else [1, 1])
        steps, waiting, released = steps / self.source.gain, np.zeros(0, bool), 0
        for (baseband, starts, clipped), last, saturations in converted:
            corrected = chain.push(baseband, starts, last, clipped)
            samples, output = self._parts(corrected.samples), self._parts(corrected.output)
            writer.write(output, steps[1])
            self.saturations.update(saturations | chain.saturations)
            self._note_updates(corrected, released)
            self._note_evidence(corrected)
            clipped, waiting = np.split(np.append(waiting, clipped), [output.shape[1]])
            self.excerpts.add(samples, output, self._unfit(clipped, released), steps)
            released += output.shape[1]

    def _parts(self, values: Array) -> Array:
        """The one stream's real and imaginary parts, as the bit-true model has them."""
        if self.fixed:
            return values[:, 0]
        signals = np.atleast_2d(values[..., 0, :])
        return np.stack([signals.real, signals.imag], axis=1).reshape(2 * len(signals), -1)

    def _note_updates(self, corrected: Corrected, first: int) -> None:
        step = self._design.formats.coefficient.step if self.fixed else 1
        nu, positions = to_nu(corrected.latest[:, 0] * step), corrected.starts + first
        flags = np.vstack([getattr(corrected, flag) for flag in FLAGS])
        good = ~flags.any(axis=0)
        self.history.add_restarts(nu, corrected.restarted[0])
        self.history.add_estimates(positions[good], nu[good])
        rows = np.isin(corrected.starts, corrected.markers) if self.trained else slice(None)
        self.history.add_rows(positions[rows], nu[rows], flags[:, rows])

    def _note_evidence(self, corrected: Corrected) -> None:
        places, is_frame, addends = corrected.evidence
        self.blocks += int(np.count_nonzero(addends[0, 0, ~is_frame]))
        moments = as_moments(addends[:, 0])
        if self.trained:
            window = self._design.window
            starts = places[is_frame & (addends[0, 0] != 0)]
            windows = corrected.samples[:, 0][:, starts[:, None] + np.arange(window)]
            if self.fixed:
                windows = windows[0::2] + 1j * windows[1::2]
            self.trainings = np.hstack([self.trainings, windows])[:, -(MOST_SAMPLES // window) :]
            if self.by_trainings_alone:  # they can be few, and then theory needs p1 and p2 apart
                moments = FloatDatapath(self._design).frame_sums(windows)
        self.uncertainty.add(moments, corrected)

    def _unfit(self, clipped: Flags, first: int) -> Flags:
        """Clipped samples, and trainings, which a blocker of the same standard may share."""
        count, window = len(clipped), self._design.window
        begins = np.flatnonzero(clipped) - _RINGING
        ends = begins + 2 * _RINGING + 1
        if self.trained and 4 * len(self.located.starts) * window < 3 * self.source.length:
            starts = self.located.within(first - window, count + window) - window
            begins, ends = np.append(begins, starts), np.append(ends, starts + window)
        if not len(begins):
            return clipped
        opened, closed = (
            np.bincount(at.clip(0, count), minlength=count + 1) for at in (begins, ends)
        )
        return np.cumsum(opened - closed)[:count] > 0
