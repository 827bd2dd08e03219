"""The down-converter's constants: oscillator step and table, filters and formats."""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

from fxmodel.config import Config
from fxmodel.config.downconverter import Downconverter
from fxmodel.config.sections import Widths
from fxmodel.design.downconverter.cascade import Stage, equivalent, filters_for, stages_for
from fxmodel.design.downconverter.dc_block import DcBlockDesign
from fxmodel.design.downconverter.equaliser import EqualiserDesign, equaliser_for
from fxmodel.design.downconverter.low_pass import Mask
from fxmodel.design.interval import rounded_code
from fxmodel.errors import FxmodelError
from fxmodel.words.arithmetic import Codes, Format, Reals

PHASE_BITS = 32
# 512 chords follow a sine to 2e-5, which keeps the oscillator's spurs near -100 dB.
SINE_ADDRESS_BITS = 9
SINE_OFFSET_BITS = 12
DC_MEMORY_BITS = 12  # the one memory that the compiled loop knows


@dataclass(frozen=True)
class DownconverterFormats:
    adc: Format
    centred: Format  # behind dc_block, or the ADC's word without it
    conditioned: Format  # behind the equaliser too: what the mixer takes
    oscillator: Format
    mixer: Format
    input: Format

    @property
    def mixer_shift(self) -> int:
        return self.conditioned.fraction + self.oscillator.fraction - self.mixer.fraction


@dataclass(frozen=True, eq=False)
class DownconverterDesign:
    decimate: int
    clocks: int  # the fewest between two ADC samples
    phase_step: int
    dc_block: DcBlockDesign | None
    equaliser: EqualiserDesign | None
    stages: tuple[Stage, ...]
    passband_edge: float  # in cycles an ADC sample, as is the next
    stopband_edge: float
    formats: DownconverterFormats

    @cached_property
    def taps(self) -> Reals:
        """The one filter at the ADC's rate that does what all the stages do."""
        return equivalent([stage.low_pass for stage in self.stages], quantised=False)

    @cached_property
    def quantised_taps(self) -> Reals:
        return equivalent([stage.low_pass for stage in self.stages])

    def response(self, cycles: Reals) -> Reals:
        """The gain of the quantised filters, at each frequency in cycles an ADC sample."""
        gain, spacing = np.ones(np.shape(cycles)), 1
        for stage in self.stages:
            half = stage.low_pass.quantised[len(stage.low_pass.taps) // 2 :]
            cosine = np.cos(2 * np.pi * spacing * np.asarray(cycles))
            gain *= 2 * np.polynomial.chebyshev.chebval(cosine, half) - half[0]
            spacing *= stage.low_pass.factor
        return gain

    def name_of(self, stage: Stage) -> str:
        """Among the nodes. The last stage is "fir", and those before it are numbered from 1."""
        return "fir" if stage is self.stages[-1] else f"fir{self.stages.index(stage) + 1}"

    @property
    def branches(self) -> int:
        """The filter's length in output samples."""
        return -(-(len(self.taps) + 1) // self.decimate)

    @property
    def look_ahead(self) -> int:
        """The ADC samples that an output needs beyond the one that it is centred on."""
        return len(self.taps) // 2 + (self.equaliser.delay if self.equaliser else 0)

    @property
    def tuning_range(self) -> tuple[float, float]:
        """The least and greatest |IF|, in cycles a sample, whose image band the filter stops."""
        nearest = (self.passband_edge + self.stopband_edge) / 2
        return (nearest, 0.5 - nearest) if nearest < 0.251 else (0.0, 0.0)

    @property
    def sine(self) -> Codes:
        return _sine(self.formats.oscillator)

    @cached_property
    def sine_slopes(self) -> Codes:
        return np.roll(self.sine, -1) - self.sine

    @property
    def slope_format(self) -> Format:
        return Format.holding(int(np.abs(self.sine_slopes).max()), 0)


def downconverter_for(cfg: Config) -> DownconverterDesign | None:
    """None where the configuration has no down-converter."""
    settings, widths = cfg.downconverter, cfg.widths
    if settings.if_hz is None:
        if cfg.equaliser.taps:
            raise FxmodelError(
                "the equaliser is part of the down-converter: set downconverter.if_hz, 0 for no IF"
            )
        return None
    # The mean has more fraction bits than the ADC, or up to half a code of DC would stay.
    bits = max(widths.adc, widths.mixer) if settings.dc_block else widths.adc
    centred = Format(bits, bits - 1)
    clocks = cfg.hardware.clocks_per_sample
    return _design(settings, widths, clocks, centred, equaliser_for(cfg, centred))


def mixer_peak(formats: DownconverterFormats) -> int:
    # Interpolation stays between two entries, and |cos| + |sin| peaks at an entry too.
    sine = np.abs(_sine(formats.oscillator))
    both = int((sine + np.roll(sine, len(sine) // 4)).max()) + 1
    return rounded_code(both * -formats.conditioned.lowest, formats.mixer_shift)


@lru_cache(maxsize=16)
def _design(
    settings: Downconverter,
    widths: Widths,
    clocks: int,
    centred: Format,
    equaliser: EqualiserDesign | None,
) -> DownconverterDesign:
    cycles, cascaded = _cycles_a_sample(settings), settings.stages == "auto"
    # The wanted band ends halfway to whichever is nearer: its first alias or the image band.
    image_distance = min(2 * abs(cycles), 1 - 2 * abs(cycles)) if cycles else 1
    spacing = min(1 / settings.decimate, image_distance)
    passband_edge = settings.passband * spacing / 2
    mask = Mask(settings.decimate, passband_edge, spacing - passband_edge, settings.stopband_db)

    # In a cascade it is the sum of two samples that has the mixer's width, and fits a multiplier.
    mixer_bits = widths.mixer - cascaded
    formats = DownconverterFormats(
        adc=Format(widths.adc, widths.adc - 1),
        centred=centred,
        conditioned=equaliser.output if equaliser else centred,
        oscillator=Format(widths.oscillator, widths.oscillator - 1),
        mixer=Format(mixer_bits, mixer_bits - 2),
        input=Format(widths.input, widths.input - 1),
    )
    filters = filters_for(mask, widths.fir, cascaded)
    return DownconverterDesign(
        decimate=settings.decimate,
        clocks=clocks,
        phase_step=round(cycles * 2**PHASE_BITS) % 2**PHASE_BITS,
        dc_block=DcBlockDesign(settings.dc_memory, formats.adc, centred)
        if settings.dc_block
        else None,
        equaliser=equaliser,
        stages=stages_for(filters, formats.mixer, mixer_peak(formats), formats.input),
        passband_edge=passband_edge,
        stopband_edge=mask.stopband_edge,
        formats=formats,
    )


@cache
def _sine(word: Format) -> Codes:
    angles = 2 * np.pi * np.arange(1 << SINE_ADDRESS_BITS) / (1 << SINE_ADDRESS_BITS)
    return word.rom_codes(np.sin(angles) * (1 - word.step))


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
