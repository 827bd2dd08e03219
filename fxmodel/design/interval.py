"""The codes that a node can take, in exact integers."""

from dataclasses import dataclass
from fractions import Fraction

from fxmodel.words.arithmetic import Format


@dataclass(frozen=True)
class Range:
    """The lowest and highest code that a node can be given, before any saturation."""

    word: Format
    low: int
    high: int
    counter: str | None = None  # the port that counts its saturations

    @classmethod
    def whole(cls, word: Format) -> "Range":
        return cls(word, word.lowest, word.highest)

    @classmethod
    def within(cls, word: Format, magnitude: int) -> "Range":
        return cls(word, -magnitude, magnitude)

    @property
    def fits(self) -> bool:
        return self.word.lowest <= self.low and self.high <= self.word.highest

    @property
    def verdict(self) -> str:
        if self.fits:
            return "cannot overflow"
        return f"saturates; counted in `{self.counter}`" if self.counter else "CAN OVERFLOW"

    @property
    def magnitude(self) -> int:
        """The largest that the node passes on."""
        return max(-max(self.low, self.word.lowest), min(self.high, self.word.highest))

    def rounded(self, word: Format, counter: str | None = None) -> "Range":
        shift = self.word.fraction - word.fraction
        return Range(word, rounded_code(self.low, shift), rounded_code(self.high, shift), counter)


def rounded_code(code: int, shift: int) -> int:
    return round(code / Fraction(2) ** shift)
