"""Streams one capture through the receiver that its configuration exports."""

from collections import Counter
from typing import BinaryIO, TextIO

import numpy as np

from fxmodel.analysis.correction.history import FLAGS, MOST_ROWS, History
from fxmodel.analysis.image import Band
from fxmodel.analysis.image.excerpts import Excerpts
from fxmodel.analysis.image.training_slope import MOST_SAMPLES
from fxmodel.analysis.image.uncertainty import Uncertainty, as_moments
from fxmodel.analysis.search import Located
from fxmodel.analysis.source import Source
from fxmodel.api.chain import Chain
from fxmodel.fixed.speed import expecting
from fxmodel.reference.datapath import FloatDatapath
from fxmodel.reference.estimators import to_nu
from fxmodel.stream.datapath import Corrected
from fxmodel.words.arithmetic import Array, Codes, Flags, Signal

_RINGING = 8  # decimated samples either side, over which the filter spreads a clipped sample


def markers(located: Located, first: int, count: int, decimate: int) -> Codes:
    """The markers among `count` ADC samples from `first`, counted from there."""
    begin, end = (-(-edge // decimate) for edge in (first, first + count))
    return (located.within(begin, end - begin) + begin) * decimate - first


class Run:
    """Writes the output to `samples` and the estimates to `log`, and keeps what a report needs."""

    def __init__(
        self, source: Source, located: Located, fixed: bool, samples: BinaryIO, log: TextIO
    ) -> None:
        self.source, self.located, self.fixed = source, located, fixed
        self._design = design = source.design
        self.trained = bool(design.table and len(located.starts))
        self.by_trainings_alone = self.trained and not design.method.in_blocks
        self.offset = samples.tell() // np.dtype(np.complex64).itemsize
        spacing = source.cfg.estimator.block if design.method.in_blocks else design.window
        every = 1 if self.trained else -(-source.length // (spacing * MOST_ROWS))
        self.history = History(log, source.length, self.offset, every)
        self.uncertainty = Uncertainty(design.rows, source.cfg.estimator.memory)
        self.excerpts = Excerpts(source.length, Band.of(source.downconverter).stretch)
        self.saturations: Counter[str] = Counter()
        self.blocks = 0
        self.trainings: Signal = np.zeros((2, 0, design.window), complex)  # the latest d and g
        with expecting(source.recording.samples):
            self._stream(samples)

    def _stream(self, samples: BinaryIO) -> None:
        source, chain = self.source, Chain(self.source.cfg, self.fixed)
        taken = released = 0
        for first, adc, last in source.adc("Correcting", self.fixed):
            starts = markers(self.located, first, adc.shape[-1], source.downconverter.decimate)
            corrected = chain.push(adc, starts, last)
            samples.write(
                self._in_the_recordings_units(
                    corrected.output[:, 0] if self.fixed else corrected.output[0]
                ).data
            )
            self.saturations.update(chain.saturations)
            self._note_updates(corrected, released)
            self._note_evidence(corrected)
            baseband, _, clipped = chain.baseband
            self.excerpts.add(self._parts(baseband[:, 0]), self._unfit(np.ravel(clipped), taken))
            taken, released = taken + baseband.shape[-1], released + corrected.output.shape[-1]

    def _in_the_recordings_units(self, output: Array) -> Array:
        if not self.fixed:
            return (output / self.source.gain).astype("<c8")
        pairs = np.empty(output.shape[::-1], dtype="<f4")
        for part, codes in enumerate(output):
            np.multiply(codes, self._design.formats.output.step / self.source.gain, pairs[:, part])
        return pairs

    def _parts(self, baseband: Array) -> Array:
        if self.fixed:
            return baseband
        parts = np.stack([baseband.real, baseband.imag], axis=1).reshape(4, -1)
        return parts / self._design.formats.input.step

    def _note_updates(self, corrected: Corrected, first: int) -> None:
        step = self._design.formats.coefficient.step if self.fixed else 1
        nu, positions = to_nu(corrected.latest[:, 0] * step), corrected.starts + first
        flags = np.vstack([getattr(corrected, flag) for flag in FLAGS])
        good = ~flags.any(axis=0)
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
        self.uncertainty.add(moments)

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
