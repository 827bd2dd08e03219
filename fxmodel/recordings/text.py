"""Samples as rows of text: from a logic analyser, an oscilloscope, a spreadsheet or a script."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

import numpy as np

from fxmodel.errors import FxmodelError
from fxmodel.recordings.columns import (
    Column,
    choose,
    columns_of,
    find_column,
    is_counter,
    valid_columns,
)
from fxmodel.recordings.numbers import from_numbers, split_detail
from fxmodel.recordings.recording import Recording
from fxmodel.support.files import read_text
from fxmodel.support.text_table import Row, in_thousands, number, table_rows
from fxmodel.words.arithmetic import Array

_MAX_BYTES = 1 << 27  # it is read whole
_BATCH = 4096  # rows; the first batch tells the layout
_HEX = re.compile(r"(?:0x|\d*'h)?([\da-f]+)h?", re.I)
_UNKNOWN = re.compile(r"[\da-f]*[xu][\da-fxu]*h?", re.I)
_WORD_OR_TIME = re.compile(r"(?=.*\d|ff|xx|x$)[\da-fx']+h?|\d[\d:.T/ -]+Z?", re.I)
_NUMBERED_NAMES = re.compile(r"\b([a-e][a-f]*)[01],\1[12]\b", re.I)  # adc0 passes for hexadecimal
_EVERY_ROW = "all"


def open_text(path: Path, detail: str) -> list[Recording]:
    names, coding = split_detail(detail)
    if len(names) > 3:
        raise FxmodelError(f"--format csv:{detail} names too many columns: give I,Q or I,Q,VALID")
    table = _Table(path)
    samples = choose(path, table.columns, table.head, names[:2])
    flags = table.flags(samples[0], names[2:])
    counters = [each for each in table.columns[:2] if is_counter(each, table.head)][-1:]
    table.load([*samples, *flags, *counters], samples)
    for counter in counters:
        table.drop_summary(counter)
        table.check_steps(counter)
    table.keep_valid(flags)
    table.keep_known(samples)
    pairs = table.once_each(table.pairs(samples))
    recording = from_numbers(path, pairs, max(each.bits for each in samples), coding, "csv")
    return [recording.warned(*table.warnings)]


class _Table:
    def __init__(self, path: Path) -> None:
        self._path = path
        self.warnings: list[str] = []
        self._rows = table_rows(read_text(path, "text recording", _MAX_BYTES))
        rows = list(islice(self._rows, _BATCH))
        data = [row for row in rows if not row.is_comment and _holds_values(row)]
        if len(data) < 2:
            raise FxmodelError(
                f"{path} holds no rows of samples: write one sample a row, I and Q in two columns"
            )
        data = data[bool(_NUMBERED_NAMES.search(",".join(data[0].cells))) :]
        width = max(n for n, cell in enumerate(data[len(data) // 2].cells, start=1) if cell)
        first = rows.index(next(row for row in data if len(row.cells) >= width))
        self.head = [row for row in rows[first:] if not row.is_comment]
        preamble = [row for row in rows[:first] if not row.is_comment]
        comments = [row for row in rows[:first] if row.is_comment and len(row.cells) == width]
        self.columns = columns_of(comments + preamble, width)
        title = preamble[-1].cells if preamble else [""]
        if title[0] and any(number(cell) is not None for cell in title):
            self.warnings.append(f"Line {preamble[-1].line} is taken for a title, not a sample.")
        self._cells: dict[Column, Array] = {}
        self._lines = np.empty(0, int)

    def flags(self, samples: Column, names: list[str]) -> list[Column]:
        """Each valid flag that could apply, then the ready flag that goes with the first."""
        if names == [_EVERY_ROW]:
            return []
        valid = [find_column(self._path, self.columns, name) for name in names]
        valid = valid or valid_columns(self.columns, self.head, samples)
        ready = [each.name.lower().replace("valid", "ready") for each in valid[:1]]
        return valid + [c for c in self.columns if c.name.lower() in ready and c not in valid]

    def load(self, columns: list[Column], samples: list[Column]) -> None:
        cells: dict[Column, list[Array]] = {column: [] for column in columns}
        lines = []
        for batch in self._batches():
            lines.append(np.array([row.line for row in batch]))
            for column, parts in cells.items():
                parts.append(np.array([column.cell(row) for row in batch], "T"))
        self._cells = {column: np.concatenate(parts) for column, parts in cells.items()}
        self._lines = np.concatenate(lines)
        if not all(self._cells[column][-1].strip("-?") for column in samples):
            self.warnings.append(f"Line {self._lines[-1]}, the last, is cut short and left out.")
            self._keep(self._lines < self._lines[-1])

    def drop_summary(self, counter: Column) -> None:
        """A spreadsheet's last row may have a label, such as "Total", in place of its index."""
        first, last = self._cells[counter][[0, -1]]
        if number(first) is not None and number(last) is None and not _HEX.fullmatch(last):
            self.warnings.append(f"Line {self._lines[-1]}, {last!r:.40}, is left out.")
            self._keep(self._lines < self._lines[-1])

    def check_steps(self, counter: Column) -> None:
        with suppress(ValueError):  # it is a date, say
            steps = np.diff(np.strings.replace(self._cells[counter], ",", ".").astype(float))
            usual = np.median(steps)
            is_rounded = np.any((steps >= 0) & (steps < 0.6 * usual)) or usual <= 0
            jumps = np.flatnonzero((steps < 0) | ((steps > 1.8 * usual) & ~is_rounded))
            if len(jumps):
                self.warnings.append(
                    f"Column {counter.places[0] + 1} jumps {len(jumps)} time(s), first at line "
                    f"{self._lines[jumps[0] + 1]}: the samples there do not follow each other."
                )

    def keep_valid(self, flags: list[Column]) -> None:
        high = {
            each.name.lower(): np.isin(np.strings.lower(self._cells[each]), ["1", "1.0", "true"])
            for each in flags
        }
        valid = [levels for name, levels in high.items() if "ready" not in name]
        if any((levels != valid[0]).any() for levels in valid):
            raise FxmodelError(
                f"{self._path} has several valid flags ({', '.join(high)}): name one, or "
                f"'{_EVERY_ROW}' for none, as --format csv:I,Q,VALID"
            )
        if high:
            self._keep(np.logical_and.reduce(list(high.values())))
            if not len(self._lines):
                raise FxmodelError(
                    f"{self._path}: no row has {' and '.join(high)} at 1: capture it again, or "
                    f"give --format csv:I,Q,{_EVERY_ROW}"
                )

    def keep_known(self, samples: list[Column]) -> None:
        """SignalTap writes X where it stored nothing, which is usual at either end."""
        unknown = np.zeros(len(self._lines), bool)
        for column in samples:
            cells = np.strings.lower(self._cells[column])
            suspects = (np.strings.find(cells, "x") >= 0) & ~np.strings.startswith(cells, "0x")
            for row in np.flatnonzero(suspects):
                unknown[row] |= bool(_UNKNOWN.fullmatch(cells[row]))
        if gaps := np.trim_zeros(~unknown).size - np.count_nonzero(~unknown):
            self.warnings.append(f"{gaps} row(s) among the samples hold X, and are left out.")
        self._keep(~unknown)

    def pairs(self, samples: list[Column]) -> Array:
        cells = [cell for each in samples for cell in self._spread(each)]
        if cell := in_thousands(cells):
            raise FxmodelError(f"{self._path} holds {cell!r}: save it without thousands separators")
        guess = _radix_of(cells)
        values = [self._values(replace(each, radix=each.radix or guess), each) for each in samples]
        if len(values) == 1 and np.iscomplexobj(values[0]):
            return np.stack([values[0].real, values[0].imag], axis=1)
        if len(values) == 1 or any(map(np.iscomplexobj, values)):
            raise FxmodelError(f"{self._path}: give two real columns, or one complex column")
        pairs, bits = np.stack(values, axis=1), samples[0].bits
        if bits and samples[0].radix != samples[1].radix and pairs.min() < 0:  # one shows its sign
            pairs[pairs >= 2 ** (bits - 1)] -= 2**bits
        return pairs

    def once_each(self, pairs: Array) -> Array:
        """An analyser that runs faster than the ADC shows every sample for several rows."""
        changes = np.flatnonzero((pairs[1:] != pairs[:-1]).any(axis=1)) + 1
        runs = np.diff(changes)
        if len(runs) < 32 or (held := int(np.gcd.reduce(runs))) == 1:
            return pairs
        self.warnings.append(
            f"Every sample fills {held} rows, so one in {held} is read: --rate is the ADC's."
        )
        return pairs[changes[0] % held :: held]

    def _batches(self) -> Iterator[list[Row]]:
        rest = (row for row in self._rows if not row.is_comment)
        return chain([self.head], iter(lambda: list(islice(rest, _BATCH)), []))

    def _keep(self, rows: Array) -> None:
        self._cells = {column: cells[rows] for column, cells in self._cells.items()}
        self._lines = self._lines[rows]

    def _spread(self, column: Column) -> list[str]:
        return list(self._cells[column][:: len(self._lines) // _BATCH + 1])

    def _values(self, column: Column, key: Column) -> Array:
        cells = self._cells[key]
        if column.radix == 10 and not column.field:
            with suppress(ValueError):
                if not (np.strings.find(cells, "_") >= 0).any():
                    return cells.astype(float)
        values = np.empty(len(cells), complex)
        for row, cell in enumerate(cells):
            if (value := _value(cell, column)) is None:
                cause = f"{cell!r:.40} is not a number" if cell else "a value is missing"
                raise FxmodelError(
                    f"{self._path}, line {self._lines[row]}: {cause}: mend the row, or remove it"
                )
            values[row] = value
        return values if values.imag.any() else values.real


def _value(cell: str, column: Column) -> complex | None:
    if column.radix == 10 and not column.field:
        return number(cell)
    digits = _HEX.fullmatch(cell) if column.radix == 16 else re.fullmatch(r"(-?\d+)b?", cell)
    with suppress(ValueError, OverflowError):
        word = int(digits[1] if digits else "", column.radix)
        return complex(word >> column.field[1] & (1 << column.bits) - 1 if column.field else word)
    return None


def _radix_of(cells: list[str]) -> int:
    """A few letters are slips in a decimal column, and many make it hexadecimal."""
    if all(re.fullmatch(r"[01]{6,}b?", cell) for cell in cells):
        return 2
    words = [cell for cell in cells if _HEX.fullmatch(cell)]
    lettered = sum(number(word) is None for word in words)
    return 16 if len(words) > 0.99 * len(cells) and lettered > 0.02 * len(cells) else 10


def _holds_values(row: Row) -> bool:
    """Whether most of a row is numbers, in any radix, or times."""
    cells = [cell for cell in row.cells if cell]
    values = [number(cell) is not None or bool(_WORD_OR_TIME.fullmatch(cell)) for cell in cells]
    is_pandas_header = row.line == 1 and row.cells in (["", "0"], ["", "0", "1"])
    return not is_pandas_header and bool(cells) and sum(values) > len(values) / 2
