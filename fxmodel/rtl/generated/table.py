"""A ROM as a source file."""

from fxmodel.support.templating import render
from fxmodel.words.arithmetic import Format
from fxmodel.words.packing import pack


def table_source(
    name: str, layout: str, rows: list[list[int]], fields: list[Format]
) -> dict[str, str]:
    words = [pack(row, fields) for row in rows]
    words += [0] * (2 - len(words))  # an address needs at least one bit
    bits = sum(field.bits for field in fields)
    return {
        name: render(
            "table.sv",
            name=name,
            layout=layout,
            words=words,
            bits=bits,
            address_bits=address_bits(len(words)),
        )
    }


def address_bits(count: int) -> int:
    return max((count - 1).bit_length(), 1)
