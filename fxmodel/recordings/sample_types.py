"""How a file stores each I or Q value."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from fxmodel.errors import FxmodelError
from fxmodel.words.arithmetic import Array

_NAME = re.compile(r"c([siuf])(8|16|24|32|64)(?:_?([lb])e)?(?::([1-9]\d?))?")
_ALIASES = {
    "cu8": "uc8 complex16u",
    "cs8": "sc8 c8 complex16s",
    "cs16": "sc16 c16 cshort complex32s",
    "cs32": "sc32",
    "cf32": "fc32 cfile complex",
    "cf64": "fc64",
}
_MEANINGS = {alias: name for name, aliases in _ALIASES.items() for alias in aliases.split()}
TYPE_NAMES = "cu8, cs8, cs16, cu16, cs24, cs32, cf32, cf64 (add _be for big-endian)"


@dataclass(frozen=True)
class SampleType:
    kind: str  # s: two's complement, u: offset binary, f: floating point
    size: int  # bytes in one value
    big_endian: bool = False
    low_bits: int = 0  # if set, only these hold the value

    def __str__(self) -> str:
        order = "_be" * (self.big_endian and self.size > 1)
        return f"c{self.kind}{8 * self.size}{order}" + f":{self.low_bits}" * bool(self.low_bits)

    @classmethod
    def of(cls, dtype: np.dtype[Any]) -> "SampleType":
        return cls(dtype.kind.replace("i", "s"), dtype.itemsize, dtype.str[0] == ">")

    @property
    def bits(self) -> int:
        return self.low_bits or 8 * self.size

    @property
    def step(self) -> float:
        return 0.0 if self.kind == "f" else 2.0 ** (1 - self.bits)

    def decode(self, raw: Array) -> Array:
        """From bytes to floats or signed codes, in this machine's byte order."""
        order, size = ">" if self.big_endian else "<", self.size
        if size == 3:
            padding = (1, 0) if self.big_endian else (0, 1)
            raw, size = np.pad(raw.reshape(-1, 3), [(0, 0), padding]).ravel(), 4
        code = f"{'f' if self.kind == 'f' else 'i'}{size}"
        values = raw.view(order + code).astype(code, copy=False)
        if self.kind == "u":
            values = values ^ -(1 << self.bits - 1)
        spare = 8 * size - self.bits
        return values << spare >> spare if spare else values


def find_type(name: str) -> SampleType | None:
    """From a name such as cs16, ci16_be, fc32 or cs16:12."""
    known = re.sub(r"^[a-z\d]+", lambda word: _MEANINGS.get(word[0], word[0]), name.lower())
    if not (match := _NAME.fullmatch(known)):
        return None
    kind, bits, low_bits = match[1].replace("i", "s"), int(match[2]), int(match[4] or 0)
    if low_bits > bits or (kind == "f" and (low_bits or bits in (8, 24))):
        return None
    return SampleType(kind, bits // 8, match[3] == "b", low_bits)


def given_type(name: str) -> SampleType | None:
    """What --format says a container holds, if it says anything."""
    if name and not find_type(name):
        raise FxmodelError(f"--format: {name!r:.40} is no sample type: use {TYPE_NAMES}")
    return find_type(name)
