"""Q quantised, and laid out as the ROM that the projection walks."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from fxmodel.config.sections import Frame, Training
from fxmodel.design.schedule import shares
from fxmodel.training.nulling import Nulling, nulling
from fxmodel.words.arithmetic import Codes, Format, Signal, to_complex

# A row is padded with zeros to this many entries, so that one multiplier a lane makes its moments.
_ROW_PRODUCTS = 6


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

    @cached_property
    def entries(self) -> Codes:
        """(real, imaginary, column, ends its row) of each non-zero element, row by row."""
        kept = (self.real != 0) | (self.imag != 0)
        kept[:, 0] |= ~kept.any(axis=1)  # a row that rounds to nothing still has to end
        rows, columns = np.nonzero(kept)
        ends_row = np.diff(rows, append=len(kept))
        return np.column_stack([self.real[kept], self.imag[kept], columns, ends_row])

    def null_depths_db(self) -> dict[str, float]:
        """How far the quantised Q lowers each basis vector's energy, up to 300 dB."""
        leaks = np.sum(np.abs(self.exact.basis @ self.quantised.T) ** 2, axis=1)
        depths = -10 * np.log10(np.maximum(leaks, 1e-30))
        return dict(zip(self.exact.labels, depths.tolist(), strict=True))


@dataclass(frozen=True, eq=False)
class QLayout:
    """The entries in ROM words, one for each lane. Every row starts a new word."""

    table: QTable
    lanes: int

    @cached_property
    def _row_entries(self) -> Codes:
        return np.diff(np.flatnonzero(self.table.entries[:, -1]), prepend=-1)

    @cached_property
    def _row_words(self) -> Codes:
        padded = np.maximum(self._row_entries, _ROW_PRODUCTS).tolist()
        return np.array([shares(count, self.lanes) for count in padded])

    @property
    def words(self) -> int:
        return int(self._row_words.sum())

    @property
    def row_words(self) -> int:
        """Of the shortest row."""
        return int(self._row_words.min())

    @property
    def word_bits(self) -> int:
        return self.lanes * (2 * self.table.format.bits + self.table.column_bits) + 1

    @property
    def bits(self) -> int:
        return self.words * self.word_bits

    def contents(self) -> Codes:
        """Each word as every lane's real and imaginary part, their columns, and ends its row."""
        entries, word_ends = self.table.entries, np.cumsum(self._row_words)
        padding = self._row_words * self.lanes - self._row_entries
        places = np.arange(len(entries)) + (np.cumsum(padding) - padding).repeat(self._row_entries)
        padded = np.zeros((self.words * self.lanes, 3), dtype=np.int64)
        padded[places] = entries[:, :3]
        ends_row = np.zeros(self.words, dtype=np.int64)
        ends_row[word_ends - 1] = 1
        elements, columns = padded[:, :2], padded[:, 2]
        return np.column_stack(
            [elements.reshape(self.words, -1), columns.reshape(self.words, -1), ends_row]
        )


@lru_cache(maxsize=64)
def build_q_table(frame: Frame, training: Training, bits: int) -> QTable:
    exact = nulling(frame, training)
    word = Format(bits, bits - 1)
    parts = np.stack([exact.q.real, exact.q.imag])
    codes = np.zeros(parts.shape, dtype=np.int64)
    counts = np.abs(parts) > word.step / 4  # most of a long Q is zero, and fxpmath is slow
    codes[counts] = word.rom_codes(parts[counts])
    return QTable(exact, word, *codes)
