"""1/(2D) and b/D as two numerators over twice one denominator. With det = uu vv - uv^2:

subspace        uu              uv              over sqrt(det)
least squares   uu^2 + uv^2     uv (uu + vv)    over det
"""

import numpy as np

from fxmodel.design import Design
from fxmodel.fixed.square_root import square_root
from fxmodel.words.arithmetic import Codes, round_shift


def fractions(mantissas: Codes, design: Design) -> tuple[Codes, dict[str, Codes]]:
    """The denominator, and the nodes up to it, which include the numerators."""
    formats = design.formats
    fraction = formats.determinant.fraction

    def product(left: Codes, right: Codes) -> Codes:
        return round_shift(left * right, 2 * formats.mantissa.fraction - fraction)

    uu, vv, uv = mantissas
    uv_squared = product(uv, uv)
    determinant = product(uu, vv) - uv_squared
    if design.method.regresses:
        numerators = np.stack([product(uu, uu) + uv_squared, product(uv, uu + vv)])
        return determinant, {"determinant": determinant, "numerator": numerators}
    root = square_root(determinant, fraction)
    return root, {"determinant": determinant, "root": root, "numerator": np.stack([uu, uv])}
