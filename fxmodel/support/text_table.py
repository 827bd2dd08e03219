"""Tables of numbers in text, as NumPy, MATLAB, spreadsheets and people write them."""

import csv
import re
from typing import NamedTuple

# MATLAB prints "1.0000 - 2.0000i", with spaces inside one number.
_SPACED_COMPLEX = re.compile(r"(?<=[\d.]) *([-+]) +(?=[-+]?[\d.,]+(?:[eE][-+]?\d+)?[ijIJ])")
_TYPOGRAPHY = str.maketrans({"\u2212": "-", "\u2013": "-", "\u00a0": " ", "\u202f": " "})
# What stands in for a number that is missing. It must not pass for a title or a comment.
_MISSING = re.compile(r"(#?n/?a|null|none|#[a-z/0]+[!?])(?![\w ])", re.I)


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def split_table(text: str) -> tuple[list[str], list[Row]]:
    """The header's cells, if there is one, and the rows from the first of numbers on."""
    rows = _rows(text.translate(_TYPOGRAPHY))
    start = next((n for n, row in enumerate(rows) if _is_data(row, rows[-1])), len(rows))
    return rows[start - 1].cells if start else [], rows[start:]


def number(cell: str) -> complex | None:
    text = cell.strip("'[]").replace(",", ".").replace("+-", "-").lower()
    text = re.sub(r"i(?=\)?$)", "j", text)
    # NumPy puts brackets around a complex number, and accountants around a negative one.
    if "_" in text or not re.search(r"\d|nan|inf", text) or ("(" in text and "j" not in text):
        return None
    try:
        return complex(text)
    except ValueError:
        return None


def _rows(text: str) -> list[Row]:
    lines = [
        (count, _SPACED_COMPLEX.sub(r"\1", line))
        for count, line in enumerate(text.split("\n"), start=1)
        if line.strip(' \t,;|"') and not _is_comment(line.lstrip())
    ]
    separator = _separator([line for _, line in lines])
    rows = []
    for count, line in lines:
        line = line.strip() if separator == " " else line
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        rows.append(Row(count, [cell.strip() for cell in cells]))
    return rows


def _is_comment(line: str) -> bool:
    return line.startswith(("#", "%", "//")) and not _MISSING.match(line)


def _separator(lines: list[str]) -> str:
    wordless = [
        line for line in lines if not re.search(r"[^\W\deEijIJ]", line) and re.search(r"\d", line)
    ]
    numeric = "\n".join(wordless or lines[-1:])
    if mark := next((mark for mark in ";\t|" if mark in numeric), None):
        return mark
    # "0,5 -0,25" has decimal commas; "0.5, -0.25" and "1, 2" do not.
    decimal_commas = re.search(r",\d\S* +[-+\d]|\d +[-+]?\d+,\d", numeric)
    return "," if "," in numeric and not decimal_commas else " "


def _is_data(row: Row, last: Row) -> bool:
    """Whether a row looks like the last one, so that a mistyped first value is no title."""
    cells = [cell for cell in row.cells if cell]
    if not cells or row.cells in (["", "0"], ["", "0", "1"]):  # pandas' header for bare columns
        return False
    numbers = [number(cell) is not None for cell in cells]
    if all(numbers) or _MISSING.match(cells[0]):
        return True
    if len(row.cells) != len(last.cells):
        return numbers[0] and len(cells) <= 3
    return any(numbers) or bool(re.fullmatch(r"[-+(]*[\d.]\S*", cells[0]))
