"""Training sequences from .npy files, and from text as NumPy, MATLAB and spreadsheets save it."""

import cmath
import csv
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fxmodel.config.sections import MAX_TRAINING_LENGTH
from fxmodel.errors import FxmodelError
from fxmodel.files import MAX_TEXT_BYTES, read_text, require_file

_REAL_NAMES = {"i", "re", "real", "inphase"}
_IMAGINARY_NAMES = {"q", "im", "imag", "imaginary", "quadrature"}
_LAYOUTS = "write one sample a row, as two columns (i, q) or as one complex number (1+2i)"
# MATLAB prints "1.0000 - 2.0000i", with spaces inside one number.
_SPACED_COMPLEX = re.compile(r"(?<=[\d.]) *([-+]) +(?=[-+]?[\d.,]+(?:[eE][-+]?\d+)?[ijIJ])")
_TYPOGRAPHY = str.maketrans({"\u2212": "-", "\u2013": "-", "\u00a0": " ", "\u202f": " "})


class _Row(NamedTuple):
    line: int
    cells: list[str]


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
    except (ValueError, OSError, EOFError) as error:
        raise FxmodelError(f"{path} is not a .npy array ({error}): save it with np.save") from None
    if array.dtype.kind in "iuf" and array.ndim == 2 and 2 in array.shape:
        array = (array if array.shape[1] == 2 else array.T) @ np.array([1, 1j])
    if array.dtype.kind not in "iufc" or array.ndim != 1:
        raise FxmodelError(
            f"{path} holds {array.dtype} shaped {array.shape}: save one complex vector"
        )
    return [complex(sample) for sample in array]


def _read_table(path: Path) -> list[complex]:
    rows = _split(read_text(path, "training file").translate(_TYPOGRAPHY))
    start = next((n for n, row in enumerate(rows) if _is_data(row)), None)
    if start is None:
        raise FxmodelError(f"{path} holds no numbers: {_LAYOUTS}")
    data = rows[start:]
    header = rows[start - 1].cells if start else []
    width = max(len(row.cells) for row in data)
    filled = [
        c for c in range(width) if any(row.cells[c : c + 1] not in ([], [""]) for row in data)
    ]
    columns = [[_cell_value(path, row, c) for row in data] for c in filled]
    names = [header[c] if c < len(header) else "" for c in filled]
    written_complex = any(re.search("[ij]", "".join(row.cells), re.I) for row in data)
    return _samples(path, columns, names, written_complex)


def _split(text: str) -> list[_Row]:
    lines = [
        (number, _SPACED_COMPLEX.sub(r"\1", line))
        for number, line in enumerate(text.split("\n"), start=1)
        if line.strip(' \t,;|"') and not line.lstrip().startswith(("#", "%", "//"))
    ]
    numeric = "\n".join(line for _, line in lines if not re.search(r"[^\W\deEijIJ]", line))
    separator = next((mark for mark in ";\t|" if mark in numeric), None)
    # "0,5 -0,25" has decimal commas; "0.5, -0.25" and "1, 2" do not.
    if separator is None and not re.search(r",\d\S* +[-+\d]|\d +[-+]?\d+,\d", numeric):
        separator = "," if "," in numeric else None
    rows = []
    for number, line in lines:
        cells = next(csv.reader([line.strip() if separator is None else line],
                                delimiter=separator or " ", skipinitialspace=True))  # fmt: skip
        rows.append(_Row(number, [cell.strip() for cell in cells]))
    return rows


def _number(cell: str) -> complex | None:
    text = cell.strip("'[]").replace(",", ".").replace("+-", "-").lower()
    if "_" in text or not re.search(r"\d|nan|inf", text):
        return None
    try:
        return complex(re.sub(r"i(?=\)?$)", "j", text))
    except ValueError:
        return None


def _is_data(row: _Row) -> bool:
    """Whether a row starts as numbers do, so a mistyped first sample is no title."""
    cells = [cell for cell in row.cells if cell]
    if not cells or row.cells in (["", "0"], ["", "0", "1"]):  # pandas' header for bare columns
        return False
    if _number(cells[0]) is not None:
        return len(cells) <= 3 or all(_number(cell) is not None for cell in cells)
    return bool(re.fullmatch(r"[-+(]*[\d.]\S*", cells[0])) and all(
        _number(cell) is not None for cell in cells[1:]
    )


def _cell_value(path: Path, row: _Row, column: int) -> complex:
    cell = row.cells[column] if column < len(row.cells) else ""
    value = _number(cell)
    if value is None:
        cause = f"{cell!r:.40} is not a number" if cell else f"column {column + 1} is empty"
        raise FxmodelError(f"{path}, line {row.line}: {cause}; {_LAYOUTS}")
    return value


def _samples(
    path: Path, columns: list[list[complex]], names: list[str], written_complex: bool
) -> list[complex]:
    words = [set(re.findall("[a-z]+", name.lower().replace("-", ""))) for name in names]
    real = [n for n, name in enumerate(words) if name & _REAL_NAMES]
    imaginary = [n for n, name in enumerate(words) if name & _IMAGINARY_NAMES]
    named = len(real) == len(imaginary) == 1 and real != imaginary
    if named:
        columns = [columns[real[0]], columns[imaginary[0]]]
    elif len(columns[0]) == 1 and (written_complex or len(columns) > 2):
        if not written_complex and any(abs(column[0]) not in (0, 1) for column in columns):
            raise FxmodelError(f"{path} is one row, which may or may not be i, q pairs: {_LAYOUTS}")
        return [column[0] for column in columns]
    elif len(columns) > 1 and _counts_rows(columns[0]):
        columns = columns[1:]
    elif len(columns[0]) == 2 and len(columns) > 2:
        columns = [list(row) for row in zip(*columns, strict=True)]
    if len(columns) == 1:
        return columns[0]
    if len(columns) > 2 or written_complex:
        raise FxmodelError(f"{path} has {len(columns)} columns of samples: {_LAYOUTS}")
    if not named and any(word & {"mag", "magnitude", "abs", "phase", "angle"} for word in words):
        raise FxmodelError(f"{path} holds magnitude and phase: {_LAYOUTS}")
    return [complex(i.real, q.real) for i, q in zip(*columns, strict=True)]


def _counts_rows(column: list[complex]) -> bool:
    return len(column) > 2 and any(
        column == list(range(first, first + len(column))) for first in (0, 1)
    )
