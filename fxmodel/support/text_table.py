"""Tables of numbers in text, as NumPy, MATLAB, spreadsheets and people write them."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

# MATLAB prints "1.0000 - 2.0000i", with spaces inside one number.
_SPACED_COMPLEX = re.compile(r"(?<=[\d.]) *([-+]) +(?=[-+]?[\d.,]+(?:[eE][-+]?\d+)?[ijIJ])")
_TYPOGRAPHY = str.maketrans({"\u2212": "-", "\u2013": "-", "\u00a0": " ", "\u202f": " "})
# What stands in for a number that is missing. It must not pass for a title or a comment.
_MISSING = re.compile(r"(#?n/?a|null|none|#[a-z/0]+[!?])(?![\w ])", re.I)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}([.,]\d+)?")
_SAMPLED_CHARACTERS = 1 << 18
_PART_NAMES = (
    ("i", "q"), ("re", "im"), ("real", "imag"), ("real", "imaginary"), ("inphase", "quadrature"),
)  # fmt: skip


class Row(NamedTuple):
    line: int
    cells: list[str]
    is_comment: bool = False

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def split_table(text: str) -> tuple[list[str], list[Row]]:
    """The header's cells, if there is one, and the rows from the first of numbers on."""
    everything = list(table_rows(text))
    rows = [row for row in everything if not row.is_comment]
    start = next((n for n, row in enumerate(rows) if _is_data(row, rows[-1])), len(rows))
    if 0 < start < len(rows) and _is_spoilt_value(rows[start - 1], rows[start]):
        start -= 1
        rows[start] = Row(rows[start].line, [" ".join(rows[start].cells).strip()])
    width = len(rows[start].cells) if rows[start:] else 0
    # NumPy writes its header as a comment.
    titles = [
        row.cells
        for row in everything
        if not rows[start:] or row.line < rows[start].line
        if not row.is_comment or len(row.cells) == width
    ]
    return header_of(titles), rows[start:]


def header_of(titles: list[list[str]]) -> list[str]:
    """The last of the rows above a table, or the one before if the last gives units."""
    telling = (
        cells
        for cells in titles[::-1][:2]
        if iq_columns(cells) or is_polar(cells) or "position" in map(str.lower, cells)
    )
    return next(telling, titles[-1] if titles else [])


def table_rows(text: str) -> Iterator[Row]:
    """Every row that is not blank, one at a time."""
    text = text if text.isascii() else text.translate(_TYPOGRAPHY)
    last = _lines(text[-_SAMPLED_CHARACTERS:])
    separator = _separator([line for _, line in last if not _is_comment(line.lstrip())])
    for count, line in _lines(text):
        is_comment = _is_comment(line.lstrip())
        line = line.lstrip(" \t#%/") if is_comment else line.strip() if separator == " " else line
        if '"' in line:
            cells = next(
                csv.reader(
                    [line[: csv.field_size_limit()]], delimiter=separator, skipinitialspace=True
                )
            )
        else:
            cells = line.split(None if separator == " " else separator)
        yield Row(count, [cell.strip() for cell in cells], is_comment)


def iq_columns(names: list[str]) -> list[tuple[int, int]]:
    """Each pair of names that stands for I and Q, such as adc_i and adc_q."""
    plain = [name.lower().replace("-", "") for name in names]
    places = {name: place for place, name in enumerate(plain)}
    twins = {
        (place, places[twin])
        for place, name in enumerate(plain)
        for real, imaginary in _PART_NAMES
        for found in re.finditer(real, name)
        if (twin := name[: found.start()] + imaginary + name[found.end() :]) in places
    }
    i, q = (
        [place for place, name in enumerate(names) if name_words(name) & set(words)]
        for words in zip(*_PART_NAMES, strict=True)
    )
    if twins and len(places) >= len(list(filter(None, plain))):
        return sorted(twins)
    return [(i[0], q[0])] if len(i) == len(q) == 1 and i != q else []


def is_polar(names: list[str]) -> bool:
    words = {"mag", "magnitude", "abs", "phase", "angle"}
    return len(names) > 1 and any(name_words(name) & words for name in names)


def name_words(name: str) -> set[str]:
    return set(re.findall("[a-z]+", name.lower().replace("-", "")))


def in_thousands(cells: list[str]) -> str | None:
    """A cell such as 1,250 whose mark, to judge by the others, may be no decimal point."""
    for mark, other in (",.", ".,"):
        marked = [cell for cell in cells if mark in cell]
        if marked and all(_GROUPED.fullmatch(cell) for cell in marked):
            rest = [cell for cell in cells if mark not in cell]
            if any(other in cell or re.fullmatch(r"[-+]?[1-9]\d\d", cell) for cell in rest):
                return marked[0]
    return None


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


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for count, match in enumerate(re.finditer(r"^.*", text, re.M), start=1):
        # In a table of one column, two quotes are how a missing value is written.
        if (line := match[0]).strip(' \t,;|"') or line == '""':
            is_spaced = "+ " in line or "- " in line
            yield count, _SPACED_COMPLEX.sub(r"\1", line) if is_spaced else line


def _is_comment(line: str) -> bool:
    return line.startswith(("#", "%", "//", "```")) and not _MISSING.match(line)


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


def _is_spoilt_value(row: Row, following: Row) -> bool:
    """Whether a row right above a single column is a missing value, or one with words."""
    is_above_column = following.line == row.line + 1 and sum(map(bool, following.cells)) == 1
    text = " ".join(row.cells).strip()
    return is_above_column and (not text or bool(re.search(r"[\s:=~]-?\d[\d.]*(?!\S)", text)))
