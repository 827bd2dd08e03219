"""Training sequences from .npy files, and from text as NumPy, MATLAB and spreadsheets save it."""

import cmath
import re
from pathlib import Path
from tokenize import TokenError

import numpy as np

from fxmodel.config.sections import MAX_TRAINING_LENGTH
from fxmodel.errors import FxmodelError
from fxmodel.support.files import MAX_TEXT_BYTES, read_text, require_file
from fxmodel.support.text_table import Row, in_thousands, iq_columns, is_polar, number, split_table

_LAYOUTS = "write one sample a row, as two columns (i, q) or as one complex number (1+2i)"


def read_training(path: Path) -> list[complex]:
    samples = _read_npy(path) if path.suffix.lower() == ".npy" else _read_table(path)
    if not 2 <= len(samples) <= MAX_TRAINING_LENGTH:
        raise FxmodelError(
            f"{path} holds {len(samples)} samples: a training has 2 to {MAX_TRAINING_LENGTH}"
        )
    for index, sample in enumerate(samples):
        if not cmath.isfinite(sample):
            raise FxmodelError(
                f"{path}: sample {index} is {sample}; replace it with a finite value"
            )
    return samples


def _read_npy(path: Path) -> list[complex]:
    require_file(path, "training file", MAX_TEXT_BYTES)
    try:
        array = np.squeeze(np.lib.format.open_memmap(path, mode="r"))
    except (ValueError, OSError, EOFError, TokenError) as error:
        raise FxmodelError(f"{path} is not a .npy array ({error}): save it with np.save") from None
    if array.dtype.kind in "iuf" and array.ndim == 2 and 2 in array.shape:
        array = (array if array.shape[1] == 2 else array.T) @ np.array([1, 1j])
    if array.dtype.kind not in "iufc" or array.ndim != 1:
        raise FxmodelError(
            f"{path} holds {array.dtype} shaped {array.shape}: save one complex vector"
        )
    return [complex(sample) for sample in array]


def _read_table(path: Path) -> list[complex]:
    header, rows = split_table(read_text(path, "training file"))
    if not rows:
        raise FxmodelError(f"{path} holds no numbers: {_LAYOUTS}")
    if cell := in_thousands([cell for row in rows for cell in row.cells if number(cell)]):
        raise FxmodelError(f"{path} holds {cell!r}: write numbers without thousands separators")
    width = max(len(row.cells) for row in rows)
    if len(named := iq_columns(header)) == 1 and width > 1:
        return _joined(path, [_column(path, rows, n) for n in named[0]])
    if is_polar(header) and width > 1:
        raise FxmodelError(f"{path} holds magnitude and phase: {_LAYOUTS}")
    filled = [n for n in range(width) if any(row.cell(n) for row in rows)]
    written_complex = any(re.search(r"[ij]\)?$", cell, re.I) for row in rows for cell in row.cells)
    return _unnamed(path, [_column(path, rows, n) for n in filled], written_complex)


def _column(path: Path, rows: list[Row], column: int) -> list[complex]:
    values = []
    for row in rows:
        if (value := number(cell := row.cell(column))) is None:
            cause = f"{cell!r:.40} is not a number" if cell else f"column {column + 1} is empty"
            raise FxmodelError(f"{path}, line {row.line}: {cause}; {_LAYOUTS}")
        values.append(value)
    return values


def _unnamed(path: Path, columns: list[list[complex]], written_complex: bool) -> list[complex]:
    """The samples of a table whose shape alone must tell its layout."""
    if len(columns[0]) == 1 and (written_complex or len(columns) > 2):
        if not written_complex and any(abs(column[0]) not in (0, 1) for column in columns):
            raise FxmodelError(f"{path} is one row, which may or may not be i, q pairs: {_LAYOUTS}")
        return [column[0] for column in columns]
    if len(columns) > 1 and _counts_rows(columns[0]):
        columns = columns[1:]
    elif len(columns[0]) == 2 and len(columns) > 2:
        columns = [list(row) for row in zip(*columns, strict=True)]
    return columns[0] if len(columns) == 1 else _joined(path, columns)


def _joined(path: Path, columns: list[list[complex]]) -> list[complex]:
    if len(columns) > 2 or any(value.imag for column in columns for value in column):
        raise FxmodelError(f"{path} has {len(columns)} columns of samples: {_LAYOUTS}")
    return [complex(i.real, q.real) for i, q in zip(*columns, strict=True)]


def _counts_rows(column: list[complex]) -> bool:
    return len(column) > 2 and any(
        column == list(range(first, first + len(column))) for first in (0, 1)
    )
