"""The Q ROM, read as the projection reads it."""

from functools import lru_cache

import numpy as np

from fxmodel.design.q_table import QTable
from fxmodel.words.arithmetic import Codes


@lru_cache(maxsize=16)
def q_rom(table: QTable) -> Codes:
    """Q as (real and imaginary, rows, columns), rebuilt from the ROM's entries."""
    q = np.zeros((2, *table.real.shape), dtype=np.int64)
    row = 0
    for entry in table.entries:
        q[:, row, entry.column] += entry.real, entry.imag
        row += entry.ends_row
    return q
