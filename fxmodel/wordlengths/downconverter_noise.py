"""What each rounding ahead of the core adds to d and g."""

from typing import NamedTuple

import numpy as np

from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.design.downconverter import CONDITIONERS, DownconverterDesign
from fxmodel.design.downconverter.cascade import equivalent
from fxmodel.fixed.oscillator import oscillator
from fxmodel.link.band import Band
from fxmodel.link.low_if import blocker_band, if_cycles, studied_downconverter
from fxmodel.reference.downconverter import carrier
from fxmodel.words.arithmetic import Format

_OF_CONDITIONERS = tuple(width for kind in CONDITIONERS for width in kind.widths)
DOWNCONVERTER_NODES = ("adc", *_OF_CONDITIONERS, "oscillator", "mixer", "fir", "input")
_CARRIER_SAMPLES = 1 << 12


class Added(NamedTuple):
    """Powers. The last three are shares, and `leak` may fall as well as rise."""

    noise: float = 0.0  # white, in each of d and g
    leak: float = 0.0  # of the blocker, that output SIR counts
    spurs: float = 0.0  # of the blocker, that only the output's samples show
    distortion: float = 0.0  # of the wanted signal


def added_by(node: str, cfg: Config) -> Added:
    downconverter = studied_downconverter(cfg)
    if node == "input" or downconverter is None:
        return Added(noise=rounding_power(design_for(cfg).formats.input))
    formats, passed = downconverter.formats, float(np.sum(downconverter.taps**2))
    if node == "adc":
        return Added(noise=rounding_power(formats.adc) * passed)
    if node == "mixer":
        return Added(noise=_before_the_last_stage(downconverter))
    if node == "oscillator":
        return _spurs(cfg, downconverter)
    exact, rounded = Band(cfg), Band(cfg, quantised=[node])
    leak = rounded.floor - exact.floor
    if node == "fir":
        error = downconverter.quantised_taps - downconverter.taps
        return Added(leak=leak, distortion=float(error @ error) * downconverter.decimate)
    (stage,) = (each for each in downconverter.conditioners if node in each.widths)
    return Added(noise=rounding_power(stage.output) / 2 * passed, leak=leak)  # on one rail


def rounding_power(word: Format) -> float:
    """Of a complex sample."""
    return word.step**2 / 6


def _before_the_last_stage(downconverter: DownconverterDesign) -> float:
    """The mixer's width also sets the words between the stages of a cascade."""
    filters = [stage.low_pass for stage in downconverter.filters]
    return sum(
        rounding_power(stage.source) * float(np.sum(equivalent(filters[n:]) ** 2))
        for n, stage in enumerate(downconverter.filters)
    )


def _spurs(cfg: Config, downconverter: DownconverterDesign) -> Added:
    """Each line in the spectrum of the oscillator's error mixes in a band of its own."""
    exact = carrier(0, _CARRIER_SAMPLES, downconverter)
    cosine, sine = oscillator(
        0, downconverter.phase_step, _CARRIER_SAMPLES, downconverter.oscillator
    )
    error = (cosine + 1j * sine) * downconverter.formats.oscillator.step / exact
    lines = np.abs(np.fft.fft(error - error.mean(), norm="forward")) ** 2
    passed = np.sum(downconverter.taps**2)

    def share(centre: float, width: float) -> float:
        apart = np.abs((np.fft.fftfreq(len(lines)) - centre + 0.5) % 1 - 0.5)
        return float(lines @ np.clip(((passed + width) / 2 - apart) / width, 0, 1))

    return Added(
        spurs=share(
            -2 * if_cycles(downconverter), blocker_band(cfg, downconverter) / downconverter.decimate
        ),
        distortion=share(0, 1 / downconverter.decimate),
    )
