"""The down-converter's constants: oscillator step and table, low-pass filter, formats."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fxmodel.config import Config
from fxmodel.config.downconverter import Downconverter
from fxmodel.config.sections import Widths
from fxmodel.errors import FxmodelError
from fxmodel.words.arithmetic import Codes, Format, Reals

PHASE_BITS = 32
# 512 chords follow a sine to 2e-5, which keeps the oscillator's spurs near -100 dB.
SINE_ADDRESS_BITS = 9
SINE_OFFSET_BITS = 12
MAX_BRANCHES = 256


@dataclass(frozen=True)
class FrontendFormats:
    adc: Format
    oscillator: Format
    mixer: Format
    fir: Format
    fir_sum: Format
    input: Format


@dataclass(frozen=True, eq=False)
class Frontend:
    decimate: int
    phase_step: int
    sine: Codes
    taps: Reals
    tap_codes: Codes
    passband_edge: float  # in cycles an ADC sample, as is the next
    stopband_edge: float
    formats: FrontendFormats

    @property
    def branches(self) -> int:
        """Multiply-accumulators a channel. The filter's delay is half as many output samples."""
        return (len(self.taps) + 1) // self.decimate

    @property
    def tuning_range(self) -> tuple[float, float]:
        """The least and greatest |IF|, in cycles a sample, whose image band the filter stops."""
        nearest = min((self.passband_edge + self.stopband_edge) / 2, 0.25)
        return (nearest, 0.5 - nearest)

    @property
    def sine_slopes(self) -> Codes:
        return np.roll(self.sine, -1) - self.sine


def frontend_for(cfg: Config) -> Frontend | None:
    """None where the configuration has no down-converter."""
    return None if cfg.downconverter.if_hz is None else _design(cfg.downconverter, cfg.widths)


@lru_cache(maxsize=16)
def _design(settings: Downconverter, widths: Widths) -> Frontend:
    cycles = _cycles_a_sample(settings)
    # The wanted band ends halfway to whichever is nearer: its first alias or the image band.
    image_distance = min(2 * abs(cycles), 1 - 2 * abs(cycles)) if cycles else 1
    spacing = min(1 / settings.decimate, image_distance)
    passband_edge = settings.passband * spacing / 2
    taps, fir, tap_codes = _low_pass(settings, widths.fir, passband_edge, spacing - passband_edge)

    oscillator = Format(widths.oscillator, widths.oscillator - 1)
    angles = 2 * np.pi * np.arange(1 << SINE_ADDRESS_BITS) / (1 << SINE_ADDRESS_BITS)
    mixer = Format(widths.mixer, widths.mixer - 2)
    tap_sum = max(int(np.abs(tap_codes).sum()), -fir.lowest)
    formats = FrontendFormats(
        adc=Format(widths.adc, widths.adc - 1),
        oscillator=oscillator,
        mixer=mixer,
        fir=fir,
        fir_sum=Format.holding(tap_sum * -mixer.lowest, mixer.fraction + fir.fraction),
        input=Format(widths.input, widths.input - 1),
    )
    return Frontend(
        decimate=settings.decimate,
        phase_step=round(cycles * 2**PHASE_BITS) % 2**PHASE_BITS,
        sine=oscillator.rom_codes(np.sin(angles) * (1 - oscillator.step)),
        taps=taps,
        tap_codes=tap_codes,
        passband_edge=passband_edge,
        stopband_edge=spacing - passband_edge,
        formats=formats,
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


def _low_pass(
    settings: Downconverter, bits: int, passband_edge: float, stopband_edge: float
) -> tuple[Reals, Format, Codes]:
    """A Kaiser filter that meets the stopband once it is quantised."""
    if stopband_edge >= 0.5 and settings.decimate == 1:  # nothing to remove
        word = Format(bits, bits - 2)
        return np.ones(1), word, word.rom_codes(np.ones(1))

    from scipy import signal

    for margin_db in range(2, 14, 2):
        length, beta = signal.kaiserord(
            settings.stopband_db + margin_db, 2 * (stopband_edge - passband_edge)
        )
        # This length delays by a whole number of output samples.
        branches = 2 * math.ceil((length + 1) / (2 * settings.decimate))
        if branches > MAX_BRANCHES:
            raise FxmodelError(
                f"the low-pass filter would need {branches} multipliers a channel, over the limit "
                f"of {MAX_BRANCHES}: check the IF and the rate, raise decimate, or lower "
                "downconverter.passband"
            )
        taps = signal.firwin(
            branches * settings.decimate - 1, passband_edge + stopband_edge, window=("kaiser", beta)
        )
        word = Format(bits, bits - 2 - math.floor(math.log2(taps.max() * 1.001)))
        codes = word.rom_codes(taps)
        size = 32 << len(codes).bit_length()
        stopband = np.abs(np.fft.rfft(codes * word.step, size))[int(stopband_edge * size) :]
        if stopband.max() <= 10 ** (-settings.stopband_db / 20):
            return taps, word, codes
    raise FxmodelError(
        f"taps of {bits} bits cannot hold a stopband of {settings.stopband_db:g} dB: "
        "raise widths.fir, or lower downconverter.stopband_db"
    )
