"""The Q ROM, read as the projection reads it."""

from functools import lru_cache

import numpy as np

from fxmodel.design.q_table import QTable
from fxmodel.words.arithmetic import Codes


@lru_cache(maxsize=16)
def q_rom(table: QTable) -> Codes:
    """Q as (real and imaginary, rows, columns), rebuilt from the ROM's entries."""
    real, imag, columns, ends_row = table.entries.T
    q = np.zeros((2, *table.real.shape), dtype=np.int64)
    q[:, np.cumsum(ends_row) - ends_row, columns] = real, imag
    return q
