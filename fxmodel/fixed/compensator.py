"""s_hat = d + gain v - j phase u, where gain = 1/(2D) - 1/2 and phase = b/D.

Zero coefficients pass d through exactly, and neither needs an integer bit.
"""

import numpy as np

from fxmodel.design.formats import Formats
from fxmodel.words.arithmetic import Codes, Flags, Parts, narrow


def compensator(pairs: Parts, coefficients: Parts, formats: Formats) -> tuple[Codes, Codes, Flags]:
    """The exact correction, the output, and which samples saturated."""
    exact = np.stack(correction(pairs, coefficients, formats.coefficient.fraction))
    return exact, *narrow(exact, formats.correction, formats.output)


def correction(pairs: Parts, coefficients: Parts, fraction: int) -> tuple[Codes, Codes]:
    u_re, u_im, v_re, v_im = pairs
    gain, phase = coefficients
    return (
        ((u_re + v_re) << (fraction - 1)) + gain * v_re + phase * u_im,
        ((u_im + v_im) << (fraction - 1)) + gain * v_im - phase * u_re,
    )
