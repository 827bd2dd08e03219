"""Scales every block or projected training by the inverse of its variance.

The weight is p2 / (p1 p2 - |x|^2), the inverse of what is left of d once g* is taken out. As in
the core it is a power of two, but here its range hardly has a limit.
"""

import numpy as np

from fxmodel.design import Design
from fxmodel.design.weigher import QUARTERS
from fxmodel.stream.weight_choice import Events, Screened, WeightChoice, Weights
from fxmodel.words.arithmetic import Codes, Flags, Reals, Signal

# What is smaller, against normalised moments, is rounding.
_RESOLUTION = 2.0**-46
# |x| / (p1 + p2), squared, that no block of real traffic reaches; and no block with little noise.
_MIRRORED, _MIRRORED_IF_PRECISE = 1 / 8, 1 / 16
_SILENT = -100  # octaves


class Weigher:
    def __init__(self, design: Design) -> None:
        formats = design.formats
        self._choice = WeightChoice(design)
        # Counting shifts as the core does keeps the two in step.
        self._tops = formats.sums.bits - 1 - np.array(
            [formats.block_sums.fraction, formats.sums.fraction]
        )  # fmt: skip

    def push(self, moments: Signal, events: Events, silent: Flags) -> tuple[Signal, Weights]:
        largest = moments[0].real + moments[1].real + 2 * np.abs(moments[2].real)
        exponent = np.frexp(largest)[1].astype(np.int64)
        normalised = moments * np.ldexp(1.0, -exponent * ~silent)
        power1, power2, cross = normalised[0].real, normalised[1].real, np.abs(normalised[2]) ** 2
        det, squared = power1 * power2 - cross, (power1 + power2) ** 2
        shapes = Screened(
            shift=self._tops[events.training.astype(np.int64)]
            - np.where(silent, _SILENT, exponent),
            quarters=_logarithm(power2) - _logarithm(det),
            silent=silent,
            mirrored=cross
            >= squared * np.where(det < squared / 256, _MIRRORED_IF_PRECISE, _MIRRORED),
            even=(power1 - power2) ** 2 < squared / 2,
        )
        weights = self._choice.push(events, shapes)
        counts = weights.used | weights.rises
        return normalised * np.ldexp(counts * 1.0, np.maximum(weights.gain, 0)), weights


def _logarithm(value: Reals) -> Codes:
    """In quarter octaves, straight between powers of two."""
    mantissa, exponent = np.frexp(np.maximum(value, _RESOLUTION))
    return np.asarray(np.rint(2 * QUARTERS * mantissa) + QUARTERS * exponent, dtype=np.int64)
