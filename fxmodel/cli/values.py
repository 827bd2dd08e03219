"""Turns the text of an option into its value."""

import math
from argparse import ArgumentTypeError
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def whole(low: int, high: int = 10**12) -> Callable[[str], int]:
    def parse(text: str) -> int:
        value = _number(text)
        if not (low <= value <= high and value.is_integer()):
            raise ArgumentTypeError(f"{text!r} must be a whole number from {low} to {high:,}")
        return int(value)

    return parse


def decibels(text: str) -> float:
    value = _number(text.lower().removesuffix("db"))
    if not math.isfinite(value):
        raise ArgumentTypeError(f"{text!r} must be a number of decibels, such as -10 or 0.1")
    return value


def hertz(text: str) -> float:
    from fxmodel.config.checks import parse_frequency

    if math.isnan(value := parse_frequency(text)):
        raise ArgumentTypeError(f"{text!r} must be a frequency, such as 80e6, 80M or 640k")
    return value


def several(parse: Callable[[str], T]) -> Callable[[str], list[T]]:
    return lambda text: [parse(item) for item in text.strip(",").split(",")]


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
