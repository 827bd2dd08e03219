"""The link at the ADC, shaped so that an ideal down-converter returns its d and g."""

from typing import NamedTuple

import numpy as np

from fxmodel.config import Config
from fxmodel.design.downconverter import PHASE_BITS, DownconverterDesign, downconverter_for
from fxmodel.errors import FxmodelError
from fxmodel.link.adc import impair
from fxmodel.link.simulator import Reception
from fxmodel.reference.downconverter import carrier
from fxmodel.words.arithmetic import Reals, Signal

# The pulse makes up for the filter's roll-off, down to this gain of the two together.
_LEAST_GAIN = 0.25


class AtAdc(NamedTuple):
    adc: Signal  # (trials, samples), neither quantised nor clipped
    wanted: Signal  # what the filter passes of it, at the rate of d
    margin: int  # samples of d before and after the link's own, in which the filter settles


def studied_downconverter(cfg: Config) -> DownconverterDesign | None:
    """The down-converter that a study runs, or None where the study starts at d and g.

    A zero IF has no image band to put a blocker in, and OFDM has an FFT ahead of the core.
    """
    if cfg.downconverter.if_hz and cfg.training.positions is None:
        return downconverter_for(cfg)
    if not cfg.link.flat or cfg.link.adc_dc_dbfs is not None:
        raise FxmodelError(
            "link.skew, filter_corners_hz and adc_dc_dbfs act at the ADC, where a study starts "
            "only with an IF and no training.positions: set downconverter.if_hz, or remove them"
        )
    return None


def blocker_band(cfg: Config, downconverter: DownconverterDesign) -> float:
    """As a share of d's rate. A blocker wider than the passband would overlap the wanted band."""
    return min(cfg.link.blocker_band, 2 * downconverter.passband_edge * downconverter.decimate)


def if_cycles(downconverter: DownconverterDesign) -> float:
    """The IF, in cycles an ADC sample."""
    return (downconverter.phase_step / (1 << PHASE_BITS) + 0.5) % 1 - 0.5


def modulate(received: Reception, cfg: Config, downconverter: DownconverterDesign) -> AtAdc:
    """The trial is taken as one period, so that its margins hold traffic too."""
    from scipy import fft

    factor, count = downconverter.decimate, received.d.shape[-1]
    margin = downconverter.look_ahead // factor + 1
    # Where the FFT wraps round is a margin further out, and is cut off.
    index = (np.arange(fft.next_fast_len(count + 4 * margin)) - 2 * margin) % count
    d, g, wanted = (fft.fft(x[:, index]) for x in (received.d, received.g, received.wanted))
    pulse, passed = _pulse(downconverter, len(index))
    above, below = (fft.ifft(np.tile(band, factor) * (factor * pulse)) for band in (d, g))
    rotation = carrier(-margin * factor, len(pulse), downconverter)
    adc = impair(above * rotation + below * rotation.conj(), cfg)
    first, end = margin, count + 3 * margin
    return AtAdc(
        adc[:, first * factor : end * factor], fft.ifft(wanted * passed)[:, first:end], margin
    )


def _pulse(downconverter: DownconverterDesign, count: int) -> tuple[Reals, Reals]:
    """The spectrum of a pulse at the ADC's rate, and of what the filter makes of it at d's."""
    taps, size = downconverter.taps, count * downconverter.decimate
    centred = np.bincount((np.arange(len(taps)) - len(taps) // 2) % size, taps, size)
    response = np.fft.fft(centred).real * (
        np.abs(np.fft.fftfreq(size)) < downconverter.stopband_edge
    )
    folded = np.sum(response.reshape(-1, count) ** 2, axis=0)
    made_up = 1 / np.maximum(folded, _LEAST_GAIN)
    return response * np.tile(made_up, downconverter.decimate), folded * made_up
