"""The link as the ADC sees it."""

import numpy as np

from fxmodel.design.frontend import Frontend
from fxmodel.reference.downconverter import carrier
from fxmodel.words.arithmetic import Signal


def to_adc(d: Signal, g: Signal, frontend: Frontend) -> Signal:
    """The paper's IF signal: d at +f_IF and g at -f_IF, interpolated to the ADC's rate."""
    from scipy.signal import resample_poly

    wanted, image = resample_poly(
        np.stack([d, g]), frontend.decimate, 1, axis=1, window=frontend.taps
    )
    rotation = carrier(0, len(wanted), frontend)
    return np.asarray(wanted * rotation + image * rotation.conj())
