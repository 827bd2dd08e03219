"""Typed, range-checked settings for the configuration's dataclasses."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from decimal import Decimal
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any

from fxmodel.errors import FxmodelError

# Returns the value in its stored type, or raises ValueError with what was expected.
Check = Callable[[Any], Any]

_FREQUENCY = re.compile(
    r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?) ?([kKMG]?)(?:Hz|S/s|sps)?"
)
_PREFIXES = {"": 0, "k": 3, "K": 3, "M": 6, "G": 9}


def setting(default: Any, check: Check) -> Any:
    return field(default=default, metadata={"check": check})


class Whole:
    def __init__(self, low: int, high: int) -> None:
        self.allowed = range(low, high + 1)

    def __call__(self, value: Any) -> int:
        if (
            isinstance(value, bool)
            or not isinstance(value, Integral)
            or int(value) not in self.allowed
        ):
            raise ValueError(f"a whole number from {self.allowed[0]} to {self.allowed[-1]}")
        return int(value)


def number(low: float, high: float) -> Check:
    def check(value: Any) -> float:
        if (
            isinstance(value, bool)
            or not isinstance(value, Real)
            or value < low
            or not value <= high
        ):
            raise ValueError(f"a number from {low:g} to {high:g}")
        return float(value)

    return check


def parse_frequency(text: str) -> float:
    """Hertz from '80e6', '80M' or '80 MHz'; NaN for anything else."""
    match = _FREQUENCY.fullmatch(text.strip())
    return float(Decimal(match[1]).scaleb(_PREFIXES[match[2]])) if match else math.nan


def frequency(low: float, high: float = 1e12) -> Check:
    def check(value: Any) -> float:
        try:
            return number(low, high)(parse_frequency(value) if isinstance(value, str) else value)
        except ValueError:
            raise ValueError(f'hertz from {low:g} to {high:g}, such as 80e6 or "80M"') from None

    return check


def switch(value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError("true or false")
    return value


def one_of(*choices: str) -> Check:
    def check(value: Any) -> str:
        if not isinstance(value, str) or (choice := value.strip().lower()) not in choices:
            raise ValueError("one of " + ", ".join(f'"{each}"' for each in choices))
        return choice

    return check


def list_of(item: Check, expected: str) -> Check:
    def check(value: Any) -> tuple[Any, ...]:
        if isinstance(value, str | dict) or not isinstance(value, Iterable):
            raise ValueError(f"a list of {expected}")
        try:
            return tuple(item(element) for element in value)
        except (ValueError, TypeError):
            raise ValueError(f"a list of {expected}") from None

    return check


def pair(first: Check, second: Check) -> Check:
    def check(value: Any) -> tuple[Any, Any]:
        left, right = (value.real, value.imag) if isinstance(value, complex) else value
        return first(left), second(right)

    return check


def reject_unknown(names: Iterable[str], known: Iterable[str], where: str) -> None:
    known = list(known)
    for name in names:
        if name not in known:
            close = get_close_matches(str(name).lower(), known, n=1)
            fix = f"did you mean {close[0]!r}?" if close else f"use one of {', '.join(known)}"
            raise FxmodelError(f"unknown key {name!r} {where}: {fix}")


@dataclass(frozen=True)
class Section:
    """One table of the configuration. A setting whose default is None may be left unset."""

    def __post_init__(self) -> None:
        for entry in fields(self):
            value = getattr(self, entry.name)
            if value is None and entry.default is None:
                continue
            try:
                object.__setattr__(self, entry.name, entry.metadata["check"](value))
            except ValueError as expected:
                name = f"{type(self).__name__.lower()}.{entry.name}"
                raise FxmodelError(f"{name} is {value!r:.60}: it must be {expected}") from None
