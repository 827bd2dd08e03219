"""s_hat = d + gain v - j phase u, where gain = 1/(2D) - 1/2 and phase = b/D.

Zero coefficients pass d through exactly, and neither needs an integer bit.
"""

import numpy as np

from fxmodel.arithmetic import Codes, Flags, narrow
from fxmodel.design.formats import Formats


def compensator(pairs: Codes, coefficients: Codes, formats: Formats) -> tuple[Codes, Codes, Flags]:
    """The exact correction, the output, and which samples saturated."""
    u_re, u_im, v_re, v_im = pairs
    gain, phase = coefficients
    half = 1 << (formats.coefficient.fraction - 1)
    correction = np.stack(
        [
            half * (u_re + v_re) + gain * v_re + phase * u_im,
            half * (u_im + v_im) + gain * v_im - phase * u_re,
        ]
    )
    return correction, *narrow(correction, formats.correction, formats.output)
