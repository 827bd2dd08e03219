"""The link as the ADC sees it."""

import numpy as np

from fxmodel.config import Config
from fxmodel.design.downconverter import DownconverterDesign
from fxmodel.errors import FxmodelError
from fxmodel.reference.downconverter import carrier
from fxmodel.words.arithmetic import Reals, Signal

# Of the analogue filters, which are third-order Butterworth: the denominator, in s over the corner.
_BUTTERWORTH = (1, 2, 2, 1)
_DC_DIRECTION = np.exp(-1j * np.pi / 6)  # unequal on I and Q


def to_adc(d: Signal, g: Signal, downconverter: DownconverterDesign) -> Signal:
    """The paper's IF signal: d at +f_IF and g at -f_IF, interpolated to the ADC's rate."""
    from scipy.signal import resample_poly

    wanted, image = resample_poly(
        np.stack([d, g]), downconverter.decimate, 1, axis=1, window=downconverter.taps
    )
    rotation = carrier(0, len(wanted), downconverter)
    return np.asarray(wanted * rotation + image * rotation.conj())


def quadrature_response(cfg: Config, cycles: Reals) -> Signal:
    """Q's path over I's, from the mixer to the ADC. What both share belongs to the channel."""
    response = np.exp(-2j * np.pi * cycles * cfg.link.skew)
    if cfg.link.filter_corners_hz is None:
        return response
    if (rate := cfg.downconverter.rate_hz) is None:
        raise FxmodelError("link.filter_corners_hz needs the ADC's rate: set downconverter.rate_hz")
    over_i, over_q = (
        np.polyval(_BUTTERWORTH, 1j * cycles * rate / corner)
        for corner in cfg.link.filter_corners_hz
    )
    return np.asarray(response * over_i / over_q)


def impair(adc: Signal, cfg: Config) -> Signal:
    """Add the link's skew, unequal filters and ADC DC to (..., samples), taken as one period."""
    if not cfg.link.flat:
        count = adc.shape[-1]
        response = quadrature_response(cfg, np.arange(count // 2 + 1, dtype=np.float64) / count)
        adc = adc.real + 1j * np.fft.irfft(np.fft.rfft(adc.imag) * response, count)
    if cfg.link.adc_dc_dbfs is not None:
        adc = adc + 10 ** (cfg.link.adc_dc_dbfs / 20) * _DC_DIRECTION
    return adc
