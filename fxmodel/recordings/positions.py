"""Positions of trainings, as the user gives them."""

import re
from pathlib import Path

import numpy as np

from fxmodel.arithmetic import Codes
from fxmodel.errors import FxmodelError
from fxmodel.files import read_text

_MAX_BYTES = 1 << 26


def parse_positions(text: str, length: int) -> Codes:
    """From `179,4442`, `FIRST:STEP`, or a file with a list or with one position a row."""
    if regular := re.fullmatch(r"(\d{1,12}):([1-9]\d{0,11})", text):
        first, step = map(int, regular.groups())
        positions = np.arange(first, max(length, first + 1), step)
    else:
        listed = re.fullmatch(r"[-\d,. ]*", text) and not Path(text[:200]).is_file()
        cells = _cells(text) if listed else _file_cells(Path(text))
        positions = np.unique([_position(cell) for cell in cells])
    if not len(positions):
        raise FxmodelError(f"--positions {text!r} lists no position: write it as 179,4442")
    if positions[-1] >= length:
        raise FxmodelError(
            f"--positions reaches sample {positions[-1]}, and the recording has {length} after "
            "decimation: count in decimated samples, from 0"
        )
    return positions.astype(np.int64)


def _cells(line: str) -> list[str]:
    return re.findall(r'[^\s,;"\[\]]+', line)


def _file_cells(path: Path) -> list[str]:
    lines = read_text(path, "positions file", _MAX_BYTES).splitlines()
    rows = [cells for line in lines if (cells := _cells(line.partition("#")[0]))]
    start = next((n for n, row in enumerate(rows) if re.match(r"[-\d]", row[0])), len(rows))
    rows = rows[start:]
    if len(rows) > 1 and len(rows[0]) > 1 and not any("position" in line for line in lines[:1]):
        raise FxmodelError(f"{path} has several columns: keep only the positions, one a row")
    return rows[0] if len(rows) == 1 and not start else [row[0] for row in rows]


def _position(cell: str) -> int:
    try:
        if 0 <= (value := float(cell)) < 2**53 and value.is_integer():
            return int(value)
    except ValueError:
        pass
    raise FxmodelError(f"--positions holds {cell!r:.40}: each must be a whole number, from 0")
