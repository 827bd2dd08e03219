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
        typed = [("--positions", cell) for cell in re.findall(r"[^ ,]+", text)]
        cells = typed if listed else _file_cells(Path(text))
        positions = np.unique([_position(where, cell) for where, cell in cells])
    if not len(positions):
        raise FxmodelError(f"--positions {text!r} lists no position: write it as 179,4442")
    if positions[-1] >= length:
        raise FxmodelError(
            f"--positions reaches sample {positions[-1]}, and the recording has {length} after "
            "decimation: count in decimated samples, from 0"
        )
    return positions.astype(np.int64)


def _file_cells(path: Path) -> list[tuple[str, str]]:
    """Each position as it is written, after where it stands."""
    header, rows = split_table(read_text(path, "positions file", _MAX_BYTES))
    if len(rows) == 1 and not header:
        cells = rows[0].cells[: -1 if rows[0].cells[1:] and not rows[0].cells[-1] else None]
        return [(f"{path}, line {rows[0].line}", cell) for cell in cells]
    # frames.csv has more columns. Any others could be the thousands of "4,442".
    names = [name.lower() for name in header]
    place, columns = (names.index("position"), len(names)) if "position" in names else (0, 1)
    for row in rows:
        if any(row.cells[columns:]):
            raise FxmodelError(
                f"{path}, line {row.line} has several columns: keep only the positions, one a row, "
                "without thousands separators"
            )
    return [(f"{path}, line {row.line}", row.cell(place)) for row in rows]


def _position(where: str, cell: str) -> int:
    try:
        if 0 <= (value := float(cell.strip("[]"))) < 2**53 and value.is_integer():
            return int(value)
    except ValueError:
        pass
    raise FxmodelError(f"{where} holds {cell!r:.40}: each position must be a whole number, from 0")
