"""A recording as the configured receiver sees it."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

import numpy as np

from fxmodel.blocks.downconverter import FixedDownconverter
from fxmodel.config import Config
from fxmodel.config.sections import MAX_MEMORY
from fxmodel.design import design_for
from fxmodel.design.frontend import frontend_for
from fxmodel.errors import FxmodelError
from fxmodel.recordings.recording import Recording, Survey, survey
from fxmodel.reference.downconverter import FloatDownconverter
from fxmodel.words.arithmetic import Array, Codes, Signal, to_codes


class Source:
    """The mean is removed and the level set by a power of two, as an ideal AGC would."""

    def __init__(self, recording: Recording, cfg: Config) -> None:
        frontend, self.design = frontend_for(cfg), design_for(cfg)
        if frontend is None:
            raise FxmodelError(
                "the IF is not known: give --if, the wanted signal's offset from the centre of the "
                "recording (--if 0 --method blind for a recording with no training)"
            )
        if cfg.training.positions and not self.design.blind:
            raise FxmodelError(
                "training.positions means FFT bins, and a recording holds samples in time: give "
                "the preamble as training.file, use --method blind, or pass your own bins to "
                "run_fixed"
            )
        self.recording, self.cfg, self.frontend = recording, cfg, frontend
        self.length = -(-recording.samples // frontend.decimate)
        self.filter_saturations = 0
        if self.length < self.design.window:
            raise FxmodelError(
                f"{recording.path} gives {self.length} samples, and one estimate needs "
                f"{self.design.window}: record for longer"
            )

    @cached_property
    def survey(self) -> Survey:
        return survey(self.recording)

    @property
    def rate_hz(self) -> float | None:
        """After decimation."""
        rate = self.cfg.downconverter.rate_hz
        return rate and rate / self.frontend.decimate

    def adc_codes(self, samples: Signal) -> Codes:
        return to_codes([self._levelled(samples)], self.frontend.formats.adc)[0]

    def baseband(self, label: str, fixed: bool) -> Iterator[tuple[Array, bool]]:
        """Chunks of d and g, as four rows of codes or two complex ones, and which is last."""
        bit_true, exact = FixedDownconverter(self.frontend), FloatDownconverter(self.frontend)
        self.survey  # noqa: B018  (its progress bar comes first)
        for first, chunk in self.recording.chunks(label):
            last = first + len(chunk) == self.recording.samples
            if fixed:
                yield bit_true.push(self.adc_codes(chunk), last), last
            else:
                yield exact.push(self._levelled(chunk), last), last
        self.filter_saturations = bit_true.saturations

    def _levelled(self, samples: Signal) -> Signal:
        return np.asarray((samples - self.survey.dc) * self.survey.gain)


def with_whole_memory(cfg: Config, recording: Recording) -> Config:
    """The configuration with a memory as long as the recording, or as long as it can be."""
    frames = recording.samples // cfg.downconverter.decimate // cfg.frame.length
    for memory in range(min(frames.bit_length(), MAX_MEMORY), cfg.estimator.memory, -1):
        with suppress(FxmodelError):  # the moments would be too wide
            return design_for(cfg.replace(estimator={"memory": memory})).cfg
    return cfg
