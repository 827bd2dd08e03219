"""The reciprocal, rounded to nearest."""

import numpy as np

from fxmodel.design.formats import RECIPROCAL_OCTAVES
from fxmodel.words.arithmetic import Codes


def reciprocal(operand: Codes, operand_fraction: int, result_fraction: int) -> Codes:
    """1 / operand from 1/8 to 1. Anything smaller gives zero, which no valid estimate has."""
    smallest = 1 << (operand_fraction - RECIPROCAL_OCTAVES)
    doubled = (2 << (operand_fraction + result_fraction)) // np.maximum(operand, smallest)
    return np.where(operand >= smallest, (doubled + 1) >> 1, 0)
