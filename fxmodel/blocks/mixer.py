"""r exp(-j w n) and r exp(+j w n), from four real products."""

import numpy as np

from fxmodel.design.frontend import FrontendFormats
from fxmodel.words.arithmetic import Codes, round_shift


def mixer(adc: Codes, carrier: Codes, formats: FrontendFormats) -> Codes:
    """(d_re, d_im, g_re, g_im) before filtering. They reach sqrt(2) at most, and fit."""
    (i_cos, i_sin), (q_cos, q_sin) = adc[:, None] * carrier[:, None]
    exact = np.stack([i_cos + q_sin, q_cos - i_sin, i_cos - q_sin, q_cos + i_sin])
    fraction = formats.adc.fraction + formats.oscillator.fraction
    return round_shift(exact, fraction - formats.mixer.fraction)
