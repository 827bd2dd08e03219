"""Q quantised, and laid out as the ROM that the projection walks."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from fxmodel.config.sections import Frame, Training
from fxmodel.training.nulling import Nulling, nulling
from fxmodel.words.arithmetic import Codes, Format, Signal, to_complex

# One multiplier makes a row's six moment products, so no row may take fewer cycles.
MIN_ROW_CYCLES = 6


class Entry(NamedTuple):
    real: int
    imag: int
    column: int
    ends_row: bool


@dataclass(frozen=True, eq=False)
class QTable:
    exact: Nulling
    format: Format
    real: Codes
    imag: Codes

    @property
    def quantised(self) -> Signal:
        return to_complex(np.stack([self.real, self.imag]), self.format)

    @property
    def row_gain(self) -> int:
        """The most that a row can amplify one part of its input, in codes."""
        return int((np.abs(self.real) + np.abs(self.imag)).sum(axis=1).max())

    @property
    def column_bits(self) -> int:
        return (self.real.shape[1] - 1).bit_length()

    @property
    def entry_bits(self) -> int:
        return 2 * self.format.bits + self.column_bits + 1

    @cached_property
    def entries(self) -> list[Entry]:
        """Each row's non-zero elements; one entry is one clock cycle."""
        entries = []
        for real, imag in zip(self.real.tolist(), self.imag.tolist(), strict=True):
            row = [
                (re, im, n) for n, (re, im) in enumerate(zip(real, imag, strict=True)) if re or im
            ]
            row += [(0, 0, 0)] * (MIN_ROW_CYCLES - len(row))
            entries += [Entry(*element, n == len(row)) for n, element in enumerate(row, start=1)]
        return entries

    def null_depths_db(self) -> dict[str, float]:
        """How far the quantised Q lowers each basis vector's energy, up to 300 dB."""
        leaks = np.sum(np.abs(self.exact.basis @ self.quantised.T) ** 2, axis=1)
        depths = -10 * np.log10(np.maximum(leaks, 1e-30))
        return dict(zip(self.exact.labels, depths.tolist(), strict=True))


@lru_cache(maxsize=64)
def build_q_table(frame: Frame, training: Training, bits: int) -> QTable:
    exact = nulling(frame, training)
    word = Format(bits, bits - 1)
    return QTable(exact, word, word.rom_codes(exact.q.real), word.rom_codes(exact.q.imag))
