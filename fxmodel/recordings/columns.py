"""The columns of a text recording, as logic analysers name them, and which hold I and Q."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile
from operator import eq
from pathlib import Path

from fxmodel.errors import FxmodelError
from fxmodel.support.text_table import Row, header_of, iq_columns, is_polar, name_words, number

_BUS = re.compile(r"(.*?) *\[(\d{1,4})(?::|\.\.)(\d{1,4})\]")
_BIT = re.compile(r"(.*)\[(\d{1,4})\]")
_RADICES = {"hex": 16, "binary": 2, "octal": 8, "signed": 10, "unsigned": 10}
_VALID = {"valid", "tvalid", "dvalid", "vld", "dv", "strobe", "stb"}
_COUNTERS = {"time", "t", "timestamp", "index", "idx", "n", "window", "buffer"}
_NARROWEST_BUS = 4


@dataclass(frozen=True)
class Column:
    name: str
    places: tuple[int, ...]  # several if each bit has its own, the highest first
    bits: int = 0  # zero where the file does not say, as for the radix
    radix: int = 0
    field: tuple[int, int] | None = None  # the highest and lowest bit to take

    def cell(self, row: Row) -> str:
        if len(self.places) == 1:
            return row.cell(self.places[0])
        return "".join(row.cell(place) or "?" for place in self.places)


def columns_of(preamble: list[Row], width: int) -> list[Column]:
    """From the rows above the samples. Vivado adds radices, and SignalTap the bits of each bus."""
    titles = [row.cells for row in preamble if len(row.cells) >= width]
    radices = [0] * width
    if titles and all(_radix(cell) or cell == "ASCII" for cell in titles[-1][:width]):
        radices = [_radix(cell) for cell in titles.pop()[:width]]
    worded = [cells for cells in titles if not any(number(cell) is not None for cell in cells)]
    names = header_of(worded)[:width] or [""] * width
    groups = {
        row.cells[0].rstrip(" ="): row.cells[1:-1] for row in preamble if row.cell(0).endswith("=")
    }

    places, columns = {name: place for place, name in enumerate(names)}, []
    for place, name in enumerate(names):
        bus, members = _BUS.fullmatch(name), groups.get(name, [])
        bits = abs(int(bus[2]) - int(bus[3])) + 1 if bus else 0
        if len(members) >= _NARROWEST_BUS and places.keys() >= {*members}:
            columns.append(Column(name, tuple(places[bit] for bit in members), len(members), 2))
        else:
            columns.append(Column(name, (place,), bits, radices[place]))
    return columns + _buses_of_loose_bits(columns)


def choose(path: Path, columns: list[Column], rows: list[Row], names: list[str]) -> list[Column]:
    """I and Q, or one column of complex numbers."""
    if names:
        return [find_column(path, columns, name) for name in names]
    if is_polar([column.name for column in columns]) and not iq_columns(_names(columns)):
        raise FxmodelError(f"{path} holds magnitude and phase: save I and Q")
    wide = [each for each in columns if not (each.name and _is_flag(each, rows))]
    pairs = [[wide[i], wide[q]] for i, q in iq_columns(_names(wide))]
    # I and Q may well rest at zero for the first rows.
    pairs = pairs or [[columns[i], columns[q]] for i, q in iq_columns(_names(columns))]
    if len(pairs) == 1:
        return pairs[0]
    data = [each for each in wide if not is_counter(each, rows) and each.cell(rows[len(rows) // 2])]
    if not pairs and len(data) == 2 - _is_complex(data, rows):
        return data
    if len(data) == 1:
        raise FxmodelError(
            f"{path} has one column of samples, so it is real-only or packs I with Q: save both, "
            f"or give their bits, as in --format 'csv:{data[0].places[0] + 1}[15:0],"
            f"{data[0].places[0] + 1}[31:16]'"
        )
    raise FxmodelError(
        f"{path} does not say which columns are I and Q: give two of {_listed(columns, wide)}, by "
        "number or name, as --format csv:I,Q"
    )


def valid_columns(columns: list[Column], rows: list[Row], samples: Column) -> list[Column]:
    """The flags that may qualify `samples`: those whose names are most like its own."""
    flags = [each for each in columns if name_words(each.name) & _VALID and _is_flag(each, rows)]
    likeness = [sum(takewhile(bool, map(eq, each.name, samples.name))) for each in flags]
    return [each for each, like in zip(flags, likeness, strict=True) if like == max(likeness)]


def is_counter(column: Column, rows: list[Row]) -> bool:
    if name_words(column.name) & _COUNTERS:
        return True
    values = [number(column.cell(row)) for row in rows]
    if len(values) < 3 or any(value is None or value.imag for value in values):
        return False
    steps = [b.real - a.real for a, b in pairwise(filter(None, values))]
    return sum(step > 0 for step in steps) > max(0.9 * len(values) - 3, 1)


def find_column(path: Path, columns: list[Column], wanted: str) -> Column:
    """By number or by the end of its name, with a range of bits or without."""
    sliced = _BUS.fullmatch(wanted)
    for name in (wanted, sliced[1]) if sliced else (wanted,):
        pattern = re.compile(rf"(.*[/|:.])?{re.escape(name)}( *\[\d+(:|\.\.)\d+\])?", re.I)
        found = [each for each in columns if pattern.fullmatch(each.name)]
        if name.isdecimal() and 0 < int(name[:9]) <= len(columns):
            found = [columns[int(name[:9]) - 1]]
        if len(found) == 1 and sliced and name != wanted:
            low, high = sorted((int(sliced[2]), int(sliced[3])))
            return replace(found[0], field=(high, low), bits=high - low + 1)
        if len(found) == 1:
            return found[0]
    raise FxmodelError(
        f"--format: {wanted!r:.40} is not one column of {path}, which has "
        f"{_listed(columns, columns)}"
    )


def _buses_of_loose_bits(columns: list[Column]) -> list[Column]:
    grouped = {place for each in columns if len(each.places) > 1 for place in each.places}
    buses: dict[str, dict[int, int]] = defaultdict(dict)
    for place, column in enumerate(columns):
        if place not in grouped and (bit := _BIT.fullmatch(column.name)):
            buses[bit[1]][int(bit[2])] = place
    named = {_BUS.sub(r"\1", column.name) for column in columns}
    return [
        Column(name, tuple(bits[n] for n in sorted(bits, reverse=True)), len(bits), 2)
        for name, bits in buses.items()
        if len(bits) == max(bits) - min(bits) + 1 >= _NARROWEST_BUS and name not in named
    ]


def _radix(cell: str) -> int:
    return _RADICES.get(cell.lower().removeprefix("radix - "), 0)


def _names(columns: list[Column]) -> list[str]:
    return ["" if _BIT.fullmatch(each.name) else _BUS.sub(r"\1", each.name) for each in columns]


def _is_flag(column: Column, rows: list[Row]) -> bool:
    if column.bits:
        return column.bits == 1
    return all(column.cell(row).lower() in ("0", "1", "x", "", "true", "false") for row in rows)


def _is_complex(columns: list[Column], rows: list[Row]) -> bool:
    return any((number(each.cell(row)) or 0j).imag for each in columns for row in rows[:256])


def _listed(columns: list[Column], shown: list[Column]) -> str:
    entries = [f"{columns.index(each) + 1} {each.name[-40:]}".strip() for each in shown[:12]]
    return ", ".join(entries) + ", ..." * (len(shown) > 12)
