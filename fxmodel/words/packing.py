"""Several codes in one wide word, the first in the lowest bits."""

from collections.abc import Iterable

from fxmodel.words.arithmetic import Format


def pack(codes: Iterable[int], formats: Iterable[Format]) -> int:
    word = offset = 0
    for code, part in zip(codes, formats, strict=True):
        word |= (int(code) & ((1 << part.bits) - 1)) << offset
        offset += part.bits
    return word


def unpack(word: int, formats: Iterable[Format]) -> list[int]:
    codes = []
    for part in formats:
        codes.append(((word - part.lowest) & ((1 << part.bits) - 1)) + part.lowest)
        word >>= part.bits
    return codes


def byte_field(word: Format) -> Format:
    """The format sign-extended to whole bytes, as it travels on AXI4-Stream."""
    return Format(-(-word.bits // 8) * 8, word.fraction)
