"""Positions of trainings, as the user gives them."""

import re
from pathlib import Path

import numpy as np

from fxmodel.errors import FxmodelError
from fxmodel.support.files import read_text
from fxmodel.support.text_table import split_table
from fxmodel.words.arithmetic import Codes

_MAX_BYTES = 1 << 26


def parse_positions(text: str, length: int) -> Codes:
    """From `179,4442`, `FIRST:STEP`, or a file with a list or with one position a row."""
    if regular := re.fullmatch(r"(\d{1,12}):([1-9]\d{0,11})", text):
        first, step = map(int, regular.groups())
        positions = np.arange(first, max(length, first + 1), step)
    else:
        listed = re.fullmatch(r"[-\d,. ]*", text) and not Path(text[:200]).is_file()
        cells = re.findall(r"[^ ,]+", text) if listed else _file_cells(Path(text))
        positions = np.unique([_position(cell) for cell in cells])
    if not len(positions):
        raise FxmodelError(f"--positions {text!r} lists no position: write it as 179,4442")
    if positions[-1] >= length:
        raise FxmodelError(
            f"--positions reaches sample {positions[-1]}, and the recording has {length} after "
            "decimation: count in decimated samples, from 0"
        )
    return positions.astype(np.int64)


def _file_cells(path: Path) -> list[str]:
    header, rows = split_table(read_text(path, "positions file", _MAX_BYTES))
    if len(rows) == 1 and not header:
        return rows[0].cells
    # frames.csv has more columns. Any others could be the thousands of "4,442".
    columns = len(header) if header[:1] == ["position"] else 1
    for row in rows:
        if any(row.cells[columns:]):
            raise FxmodelError(
                f"{path}, line {row.line} has several columns: keep only the positions, one a row, "
                "without thousands separators"
            )
    return [row.cells[0] for row in rows]


def _position(cell: str) -> int:
    try:
        if 0 <= (value := float(cell.strip("[]"))) < 2**53 and value.is_integer():
            return int(value)
    except ValueError:
        pass
    raise FxmodelError(f"--positions holds {cell!r:.40}: each must be a whole number, from 0")
