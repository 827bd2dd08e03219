"""The down-converter as a row of stages, each of which describes itself."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from fxmodel.config import Config
from fxmodel.config.downconverter import Downconverter
from fxmodel.config.sections import Widths
from fxmodel.design.downconverter.cascade import FilterStage, equivalent, filters_for, stages_for
from fxmodel.design.downconverter.dc_block import DcBlockDesign
from fxmodel.design.downconverter.equaliser import EqualiserDesign
from fxmodel.design.downconverter.filters import FiltersDesign
from fxmodel.design.downconverter.low_pass import Mask
from fxmodel.design.downconverter.mixer import MixerDesign
from fxmodel.design.downconverter.oscillator import PHASE_BITS as PHASE_BITS
from fxmodel.design.downconverter.oscillator import SERIAL_CLOCKS, OscillatorDesign
from fxmodel.design.downconverter.stage import Conditioner, Stage
from fxmodel.design.schedule import least_spacing
from fxmodel.errors import FxmodelError
from fxmodel.words.arithmetic import Format, Reals

# In the order in which the samples meet them.
CONDITIONERS: tuple[type[Conditioner], ...] = (DcBlockDesign, EqualiserDesign)


@dataclass(frozen=True)
class DownconverterFormats:
    adc: Format
    conditioned: Format  # what the mixer takes
    oscillator: Format
    mixer: Format
    input: Format


@dataclass(frozen=True, eq=False)
class DownconverterDesign:
    """As built behind a register for the IF. `untunable` is as built without one."""

    decimate: int
    clocks: int  # between two ADC samples at the configured rate
    conditioners: tuple[Conditioner, ...]
    mixer: MixerDesign
    filters: tuple[FilterStage, ...]
    passband_edge: float  # in cycles an ADC sample, as is the next
    stopband_edge: float
    formats: DownconverterFormats
    warnings: tuple[str, ...]

    @property
    def oscillator(self) -> OscillatorDesign:
        return self.mixer.oscillator

    @cached_property
    def cascade(self) -> FiltersDesign:
        return FiltersDesign(self.filters, self.mixer, self.oscillator.clocks)

    @property
    def stages(self) -> tuple[Stage, ...]:
        return (*self.conditioners, self.oscillator, self.mixer, self.cascade)

    @property
    def spacing(self) -> int:
        """The fewest clocks between two ADC samples."""
        return least_spacing(self.clocks, (stage.spacing for stage in self.stages))

    @cached_property
    def untunable(self) -> "DownconverterDesign":
        oscillator = replace(self.oscillator, tunable=False)
        return replace(self, mixer=replace(self.mixer, oscillator=oscillator))

    @property
    def phase_step(self) -> int:
        return self.oscillator.phase_step

    @property
    def dc_block(self) -> DcBlockDesign | None:
        return next((each for each in self.stages if isinstance(each, DcBlockDesign)), None)

    @property
    def equaliser(self) -> EqualiserDesign | None:
        return next((each for each in self.stages if isinstance(each, EqualiserDesign)), None)

    @property
    def tests(self) -> list[str]:
        """The RTL modules of either build that have a cocotb test, the inner ones first."""
        both = zip(self.stages, self.untunable.stages, strict=True)
        names = [name for pair in both for stage in pair for name in stage.tests]
        return [*dict.fromkeys(names), "downconverter"]

    @cached_property
    def taps(self) -> Reals:
        """The one filter at the ADC's rate that does what all the filters do."""
        return equivalent([stage.low_pass for stage in self.filters], quantised=False)

    @cached_property
    def quantised_taps(self) -> Reals:
        return equivalent([stage.low_pass for stage in self.filters])

    def response(self, cycles: Reals) -> Reals:
        """The gain of the quantised filters, at each frequency in cycles an ADC sample."""
        gain, spacing = np.ones(np.shape(cycles)), 1
        for stage in self.filters:
            half = stage.low_pass.quantised[len(stage.low_pass.taps) // 2 :]
            cosine = np.cos(2 * np.pi * spacing * np.asarray(cycles))
            gain *= 2 * np.polynomial.chebyshev.chebval(cosine, half) - half[0]
            spacing *= stage.low_pass.factor
        return gain

    @property
    def branches(self) -> int:
        """The filter's length in output samples."""
        return -(-(len(self.taps) + 1) // self.decimate)

    @property
    def look_ahead(self) -> int:
        """The ADC samples that an output needs beyond the one that it is centred on."""
        return sum(stage.delay for stage in self.stages)

    @property
    def tuning_range(self) -> tuple[float, float]:
        """The least and greatest |IF|, in cycles a sample, whose image band the filter stops."""
        nearest = (self.passband_edge + self.stopband_edge) / 2
        return (nearest, 0.5 - nearest) if nearest < 0.251 else (0.0, 0.0)


def downconverter_for(cfg: Config) -> DownconverterDesign | None:
    """None where the configuration has no down-converter."""
    clocks = cfg.hardware.clocks_per_sample
    # A backlog can drain only if the stages have time to spare. Where the oscillator needs no
    # multiplier, the filters may take one more for that.
    planned = clocks - (clocks > SERIAL_CLOCKS)
    word, conditioners = Format(cfg.widths.adc, cfg.widths.adc - 1), []
    for kind in CONDITIONERS:
        if stage := kind.configured(cfg, word, planned):
            conditioners.append(stage)
            word = stage.output
    if cfg.downconverter.if_hz is None:
        return None
    return _design(cfg.downconverter, cfg.widths, clocks, planned, tuple(conditioners))


def passband_warnings(cfg: Config) -> tuple[str, ...]:
    """Of stages that are set to harm the wanted band."""
    return downconverter.warnings if (downconverter := downconverter_for(cfg)) else ()


@lru_cache(maxsize=16)
def _design(
    settings: Downconverter,
    widths: Widths,
    clocks: int,
    planned: int,
    conditioners: tuple[Conditioner, ...],
) -> DownconverterDesign:
    cycles, cascaded = _cycles_a_sample(settings), settings.stages == "auto"
    # The wanted band ends halfway to whichever is nearer: its first alias or the image band.
    image_distance = min(2 * abs(cycles), 1 - 2 * abs(cycles)) if cycles else 1
    spacing = min(1 / settings.decimate, image_distance)
    passband_edge = settings.passband * spacing / 2
    mask = Mask(settings.decimate, passband_edge, spacing - passband_edge, settings.stopband_db)
    warnings = [stage.check(abs(cycles), passband_edge) for stage in conditioners]

    # In a cascade it is the sum of two samples that has the mixer's width, and fits a multiplier.
    mixer_bits = widths.mixer - cascaded
    adc = Format(widths.adc, widths.adc - 1)
    formats = DownconverterFormats(
        adc=adc,
        conditioned=conditioners[-1].output if conditioners else adc,
        oscillator=Format(widths.oscillator, widths.oscillator - 1),
        mixer=Format(mixer_bits, mixer_bits - 2),
        input=Format(widths.input, widths.input - 1),
    )
    phase_step = round(cycles * 2**PHASE_BITS) % 2**PHASE_BITS
    # With no filter to part the bands, there is no other IF to tune to.
    oscillator = OscillatorDesign(
        formats.oscillator, phase_step, spacing < 1, formats.conditioned, planned
    )
    mixer = MixerDesign(oscillator, formats.mixer)
    filters = filters_for(mask, widths.fir, cascaded)
    return DownconverterDesign(
        decimate=settings.decimate,
        clocks=clocks,
        conditioners=conditioners,
        mixer=mixer,
        filters=stages_for(filters, formats.mixer, mixer.peak, formats.input),
        passband_edge=passband_edge,
        stopband_edge=mask.stopband_edge,
        formats=formats,
        warnings=tuple(filter(None, warnings)),
    )


def _cycles_a_sample(settings: Downconverter) -> float:
    if not settings.if_hz:
        return 0.0
    if settings.rate_hz is None:
        raise FxmodelError("an IF needs the ADC's sample rate: set downconverter.rate_hz or --rate")
    if abs(settings.if_hz) >= settings.rate_hz / 2:
        raise FxmodelError(
            f"an IF of {settings.if_hz:g} Hz is not below half the sample rate of "
            f"{settings.rate_hz:g} Hz: check both values and their units"
        )
    return settings.if_hz / settings.rate_hz
