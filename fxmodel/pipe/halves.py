"""The receiver as two halves that share nothing, so that each can have a processor core."""

from typing import NamedTuple

import numpy as np

from fxmodel.api.adc import adc_codes
from fxmodel.api.chain import Baseband, Chain, Downconversion
from fxmodel.config import Config
from fxmodel.design.downconverter import downconverter_for
from fxmodel.errors import FxmodelError
from fxmodel.pipe.status import Status
from fxmodel.recordings.output import Encoder
from fxmodel.recordings.sample_types import SampleType
from fxmodel.reference.estimators import to_nu
from fxmodel.stream.framer import NO_INDICES
from fxmodel.words.arithmetic import Array


class Settings(NamedTuple):
    cfg: Config
    stored: SampleType
    output_format: str = "cf32"
    gain_db: float = 0.0
    bypass: bool = False


class Converted(NamedTuple):
    baseband: Baseband
    last: bool
    samples: int  # of the ADC, as is the next
    clipped: int
    saturations: int
    fault: str  # what ended the input early


class FirstHalf:
    """From bytes to d and g."""

    def __init__(self, settings: Settings) -> None:
        cfg, design = settings.cfg, downconverter_for(settings.cfg)
        if design is None:
            raise FxmodelError(
                "the IF is not known: give --config a file that sets rate_hz, if_hz and decimate "
                "under [downconverter] (if_hz = 0 corrects the whole band)"
            )
        self._stored, self._word = settings.stored, design.formats.adc
        self._downconversion = Downconversion(design)
        # As a Receiver that is given no markers.
        self._frame = 0 if cfg.method.in_blocks else cfg.frame.length * design.decimate
        self._position = 0

    def push(self, raw: Array, last: bool) -> Converted:
        pairs, scale, fault = self._stored.decode(raw).reshape(-1, 2), self._stored.step or 1.0, ""
        while not (quantised := adc_codes(pairs, scale, self._word)):
            pairs, last = pairs[: np.isfinite(pairs).all(axis=1).argmin()], True
            fault = (
                f"sample {self._position + len(pairs):,} of the input is NaN or infinite: check "
                f"that the source writes {self._stored}, or give its --format"
            )
        starts = NO_INDICES
        if self._frame:
            starts = np.arange(-self._position % self._frame, len(pairs), self._frame)
        self._position += len(pairs)
        converter = self._downconversion
        baseband = converter.push(quantised[0][:, None], starts, last)
        clipped = int(np.count_nonzero(converter.near_rails))
        saturations = sum(converter.saturations.values())
        return Converted(baseband, last, len(pairs), clipped, saturations, fault)


class SecondHalf:
    """From d and g to the output's values. It keeps the `status`."""

    def __init__(self, settings: Settings) -> None:
        self.status = Status()
        cfg = settings.cfg
        if settings.bypass:  # which acts only from the first update
            cfg = cfg.replace(estimator={"start_gain_db": None, "start_phase_deg": None})
        self._chain = Chain(cfg, from_adc=False)
        self._chain.controls.set(bypass=settings.bypass)
        self._encoder = Encoder(settings.output_format, settings.gain_db)

    def push(self, chunk: Converted) -> Array:
        samples, starts, clipped = chunk.baseband
        corrected = self._chain.push(samples, starts, chunk.last, clipped)
        status, formats = self.status, self._chain.design.formats
        values = self._encoder.encode(corrected.output[:, 0], formats.output.step)
        status.samples += chunk.samples
        status.outputs += len(values)
        status.clipped += chunk.clipped
        status.saturated += chunk.saturations + sum(self._chain.saturations.values())
        status.output_clipped = self._encoder.saturations
        status.restarts += int(np.count_nonzero(corrected.restarted))
        if corrected.latest.size:
            status.nu = complex(to_nu(corrected.latest[:, 0, -1] * formats.coefficient.step))
        return values
