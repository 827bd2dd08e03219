"""From normalised moments to the compensator's two coefficients.

With det = uu vv - uv^2, both estimators end in two quotients over one denominator:

                    1/(2D)                      b/D
    subspace        uu / (2 sqrt(det))          uv / (2 sqrt(det))
    least squares   (uu^2 + uv^2) / (2 det)     uv (uu + vv) / (2 det)
"""

import numpy as np

from fxmodel.blocks.reciprocal import reciprocal
from fxmodel.blocks.square_root import square_root
from fxmodel.design import Design
from fxmodel.design.formats import GAIN_SIXTEENTHS, PHASE_SIXTEENTHS
from fxmodel.words.arithmetic import Codes, Flags, round_shift


def solve(mantissas: Codes, design: Design) -> tuple[Codes, Flags, dict[str, Codes]]:
    """The coefficients (zero if out of range), which are out of range, and the inner nodes."""
    formats = design.formats
    fraction = formats.determinant.fraction

    def product(left: Codes, right: Codes) -> Codes:
        return round_shift(left * right, 2 * formats.mantissa.fraction - fraction)

    uu, vv, uv = mantissas
    uv_squared = product(uv, uv)
    nodes = {"determinant": product(uu, vv) - uv_squared}
    if design.least_squares:
        denominator = nodes["determinant"]
        nodes["numerator"] = np.stack([product(uu, uu) + uv_squared, product(uv, uu + vv)])
    else:
        denominator = nodes["root"] = square_root(nodes["determinant"], fraction)
        nodes["numerator"] = np.stack([uu, uv])
    nodes["reciprocal"] = reciprocal(denominator, fraction, formats.reciprocal.fraction)

    halved = formats.numerator.fraction + formats.reciprocal.fraction + 1
    gain, phase = nodes["quotient"] = round_shift(
        nodes["numerator"] * nodes["reciprocal"], halved - formats.quotient.fraction
    )
    sixteenth = 1 << (formats.quotient.fraction - 4)
    in_range = _within(gain, GAIN_SIXTEENTHS, sixteenth)
    in_range &= _within(phase, PHASE_SIXTEENTHS, sixteenth)
    return np.stack([gain - 8 * sixteenth, phase]) * in_range, ~in_range, nodes


def _within(codes: Codes, limits: tuple[int, int], unit: int) -> Flags:
    return (codes >= limits[0] * unit) & (codes < limits[1] * unit)
