"""A recording as the configured receiver sees it."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

import numpy as np

from fxmodel.config import Config
from fxmodel.config.sections import MAX_MEMORY
from fxmodel.design import design_for
from fxmodel.design.downconverter import downconverter_for
from fxmodel.errors import FxmodelError
from fxmodel.recordings.recording import Recording
from fxmodel.recordings.survey import Survey, survey
from fxmodel.reference.downconverter import FloatDownconverter
from fxmodel.words.arithmetic import Array, Signal

# Leaves room for the mixer's sqrt(2) and a little overshoot in the filter.
_HIGHEST_PEAK = 0.7
# Codes that leave more of the ADC's bits unused than this are shifted up.
_SPARE_BITS = 3


class Source:
    """One capture, scaled into the ADC's word with its DC left in."""

    def __init__(self, recording: Recording, cfg: Config) -> None:
        downconverter, self.design = downconverter_for(cfg), design_for(cfg)
        if downconverter is None:
            raise FxmodelError(
                "the IF is not known: give --if, the wanted signal's offset from the centre of the "
                "recording (--if 0 --method blind corrects the whole band, with no training)"
            )
        if cfg.training.positions and self.design.table:
            raise FxmodelError(
                "training.positions means FFT bins, and a recording holds samples in time: give "
                "the preamble as training.file, use --method weighted, or pass your own bins to "
                "run_fixed"
            )
        self.recording, self.cfg, self.downconverter = recording, cfg, downconverter
        self.length = -(-recording.samples // downconverter.decimate)
        needed = cfg.estimator.block + 1 if self.design.method.in_blocks else self.design.window
        if self.length < needed:
            raise FxmodelError(
                f"{recording.path} gives {self.length} samples, and one estimate needs "
                f"{needed}: record for longer"
            )

    def configured(self, cfg: Config) -> "Source":
        """The same recording, which is not surveyed again, in another receiver."""
        other = Source(self.recording, cfg)
        other.survey = self.survey
        return other

    @cached_property
    def survey(self) -> Survey:
        return survey(self.recording)

    @cached_property
    def gain(self) -> float:
        """From the recording's units to the ADC's, in which full scale is one."""
        found, widths = self.survey, self.cfg.widths
        if found.clipped and found.full_scale:
            return 1 / found.full_scale  # so that the core sees its own rail, and drops the block
        peak, resolution = found.peak, found.resolution
        roomy = 2.0 ** math.floor(math.log2(_HIGHEST_PEAK / peak))
        if not resolution:
            return roomy
        code_for_code = self.downconverter.formats.adc.step / resolution
        # Bits that the core's input has beyond the ADC's make up for a low level.
        least_peak = 2.0**-_SPARE_BITS * (widths.input < widths.adc + _SPARE_BITS)
        return code_for_code if least_peak <= peak * code_for_code <= 1 else roomy

    @property
    def grain(self) -> float:
        """The power, in d or g and the recording's units, of a rail that flickers by one code."""
        step = max(self.survey.resolution, self.downconverter.formats.adc.step / self.gain)
        return step**2 / 4 / self.downconverter.decimate

    @property
    def rate_hz(self) -> float | None:
        """After decimation."""
        rate = self.cfg.downconverter.rate_hz
        return rate and rate / self.downconverter.decimate

    def adc_codes(self, pairs: Array) -> Array:
        """What the recording's `read` gives, as the ADC's (i and q, samples)."""
        word = self.downconverter.formats.adc
        factor = self.recording.scale * self.gain / word.step
        narrow_codes = pairs.dtype.kind == "i" and pairs.itemsize <= 2
        if narrow_codes and factor.is_integer() and factor < 1 << 15:
            codes = np.multiply(pairs.T, int(factor), dtype=np.int32, order="C")
            return codes.clip(word.lowest, word.highest, out=codes)
        # Ties go down, so that the half codes of an unsigned format stay apart.
        nearest = np.ceil(np.multiply(pairs.T, factor, dtype=float, order="C") - 0.5)
        return nearest.clip(word.lowest, word.highest).astype(np.int32)

    def adc(self, label: str, fixed: bool) -> Iterator[tuple[int, Array, bool]]:
        """Chunks as `Chain` takes them, each between its first sample and whether it is last."""
        gain, total = self.gain, self.recording.samples
        if fixed:
            for first, pairs in self.recording.pairs(label):
                yield first, self.adc_codes(pairs)[:, None], first + len(pairs) == total
        else:
            for first, signal in self.recording.chunks(label):
                yield first, signal[None] * gain, first + len(signal) == total

    def baseband(self, label: str) -> Iterator[tuple[Signal, bool]]:
        """Chunks of d and g for a search, in float and free of DC, and which is last."""
        converter = FloatDownconverter(self.downconverter)
        dc = 0 if self.cfg.downconverter.dc_block else self.survey.dc * self.gain
        for _, adc, last in self.adc(label, fixed=False):
            yield converter.push(adc - dc, last)[:, 0], last


def with_whole_memory(cfg: Config, recording: Recording) -> Config:
    """The configuration with a memory as long as the recording, or as long as it can be."""
    frames = recording.samples // cfg.downconverter.decimate // cfg.frame.length
    for memory in range(min(frames.bit_length(), MAX_MEMORY), cfg.estimator.memory, -1):
        with suppress(FxmodelError):  # the moments would be too wide
            return design_for(cfg.replace(estimator={"memory": memory})).cfg
    return cfg
