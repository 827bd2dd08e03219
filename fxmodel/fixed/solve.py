"""From normalised moments to the compensator's two coefficients."""

import numpy as np

from fxmodel.design import Design
from fxmodel.design.formats import GAIN_SIXTEENTHS, PHASE_SIXTEENTHS
from fxmodel.fixed.fractions import fractions
from fxmodel.fixed.reciprocal import reciprocal
from fxmodel.words.arithmetic import Codes, Flags, round_shift


def solve(mantissas: Codes, design: Design) -> tuple[Codes, Flags, dict[str, Codes]]:
    """The coefficients (zero if out of range), which are out of range, and the inner nodes."""
    formats = design.formats
    denominator, nodes = fractions(mantissas, design)
    nodes["reciprocal"] = reciprocal(
        denominator, formats.determinant.fraction, formats.reciprocal.fraction
    )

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
