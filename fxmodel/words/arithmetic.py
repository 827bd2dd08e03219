"""Fixed-point formats, and the only two ways a word narrows: rounding and saturation."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from fxpmath import Fxp

Codes = NDArray[np.int64]
Flags = NDArray[np.bool_]
Reals = NDArray[np.float64]
Signal = NDArray[np.complex128]
Array = NDArray[Any]
Parts = Codes | tuple[Codes, ...]  # real and imaginary parts, say: stacked or side by side

_POWERS_OF_TWO = np.int64(1) << np.arange(63)


@dataclass(frozen=True)
class Format:
    """A word of `bits` bits whose integer code stands for code / 2**fraction."""

    bits: int
    fraction: int = 0
    signed: bool = True

    @classmethod
    def holding(cls, magnitude: int, fraction: int) -> "Format":
        """The narrowest signed format that holds the codes -magnitude to +magnitude."""
        return cls(magnitude.bit_length() + 1, fraction)

    @property
    def lowest(self) -> int:
        return -(1 << (self.bits - 1)) if self.signed else 0

    @property
    def highest(self) -> int:
        return (1 << (self.bits - self.signed)) - 1

    @property
    def step(self) -> float:
        return 2.0**-self.fraction

    def __str__(self) -> str:
        return f"{'s' if self.signed else 'u'}{self.bits}/{self.fraction}"

    def quantise(self, values: Reals) -> tuple[Codes, Flags]:
        """The input quantiser: the nearest codes, and which of them clipped."""
        with np.errstate(over="ignore"):
            nearest = np.rint(values * 2.0**self.fraction)
        clipped = np.clip(nearest, self.lowest, self.highest)
        return clipped.astype(np.int64), clipped != nearest

    def rom_codes(self, values: Reals) -> Codes:
        """Constants for a ROM, quantised by fxpmath."""
        # The first rounding settles exact ties, which the last bit of a float would otherwise tip.
        settled = np.round(values / self.step, 6) * self.step
        return np.asarray(self._fxp(settled, raw=False).val, dtype=np.int64)

    def present(self, codes: Codes) -> "Fxp":
        """The codes as an fxpmath array, which shows their value, format and bits."""
        if codes.size:
            return self._fxp(codes, raw=True)
        empty = self._fxp(np.zeros(1, np.int64), raw=True)  # fxpmath cannot build an empty array
        empty.val = codes
        return empty

    def _fxp(self, values: Array, raw: bool) -> "Fxp":
        from fxpmath import Fxp

        return Fxp(
            values, self.signed, self.bits, self.fraction,
            rounding="around", overflow="saturate", raw=raw,
        )  # fmt: skip


def round_shift(codes: Codes, shift: int) -> Codes:
    """codes / 2**shift, to the nearest integer, ties to even. A negative shift widens."""
    if shift <= 0:
        return codes << -shift
    return (codes + ((codes >> shift) & 1) + ((1 << (shift - 1)) - 1)) >> shift


def narrow(codes: Codes, source: Format, target: Format) -> tuple[Codes, Flags]:
    """Round and saturate. The flags mark where any part along the first axis saturated."""
    rounded = round_shift(codes, source.fraction - target.fraction)
    if target.lowest <= rounded.min(initial=0) and rounded.max(initial=0) <= target.highest:
        return rounded, np.zeros(rounded.shape[1:], dtype=bool)
    saturated = np.clip(rounded, target.lowest, target.highest)
    return saturated, np.any(saturated != rounded, axis=0)


def bit_length(codes: Codes) -> Codes:
    """int.bit_length of each non-negative code."""
    return np.searchsorted(_POWERS_OF_TWO, codes, side="right").astype(np.int64)


def scalar_bit_length(code: int) -> int:
    """For loops that Numba compiles, which has no int.bit_length."""
    length = 0
    for stride in (32, 16, 8, 4, 2, 1):
        if code >> stride:
            code >>= stride
            length += stride
    return length + code


def to_codes(signals: list[Signal], word: Format) -> tuple[Codes, int]:
    """Quantise signals to their real and imaginary codes in turn; count the samples that clip."""
    codes, clipped = word.quantise(np.stack([part for s in signals for part in (s.real, s.imag)]))
    return codes, int(np.count_nonzero(clipped.any(axis=0)))


def to_complex(codes: Codes, word: Format) -> Signal:
    signal = np.empty(codes.shape[1:], dtype=np.complex128)
    np.multiply(codes[0], word.step, out=signal.real)
    np.multiply(codes[1], word.step, out=signal.imag)
    return signal
