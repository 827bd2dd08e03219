"""Compares rows of codes with the model's, and puts a difference into words."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import Any

from fxmodel.words.arithmetic import Format

UNKNOWN = "X"  # in place of a code that has an unknown bit
NOTHING = "nothing"  # in place of a row that did not come, or was not due
_EXACT_BINS = 4  # larger errors share a bin for each octave

Row = Sequence[int | str]
Named = Mapping[str, Format | None]


def first_wrong(expected: Sequence[Row], got: Sequence[Row], slack: Sequence[int]) -> int | None:
    """The first row that is missing, extra, or off by more than a field's slack."""
    for place, (want, have) in enumerate(zip_longest(expected, got)):
        if want != have and not (want and have and _within(want, have, slack)):
            return place
    return None


def _within(want: Row, have: Row, slack: Sequence[int]) -> bool:
    return len(want) == len(have) and all(
        code != UNKNOWN and abs(int(code) - int(due)) <= most
        for due, code, most in zip_longest(want, have, slack[: len(want)], fillvalue=0)
    )


def count_errors(expected: Iterable[Row], got: Iterable[Row], fields: int) -> Counter[int]:
    """Of the first `fields` codes of each row: how often the HDL's is each number of steps up."""
    return Counter(
        int(code) - int(due)
        for want, have in zip(expected, got, strict=False)
        for due, code in zip(want[:fields], have, strict=False)
        if code != UNKNOWN
    )


def summarise_errors(errors: Counter[int]) -> dict[str, Any]:
    histogram = Counter[str]()
    for error in sorted(errors):
        histogram[_bin(error)] += errors[error]
    return {
        "values": errors.total(),
        "mean": sum(error * count for error, count in errors.items()) / errors.total(),
        "largest": max(map(abs, errors)),
        "histogram": dict(histogram),
    }


def _bin(error: int) -> str:
    if abs(error) <= _EXACT_BINS:
        return str(error)
    octave = 1 << (abs(error) - 1).bit_length()
    return f"{octave // 2 + 1} to {octave}" if error > 0 else f"-{octave} to -{octave // 2 + 1}"


def mismatch(
    outputs: Named, expected: Row | None, got: Row | None, inputs: Named, given: Row
) -> dict[str, Any]:
    return {
        "expected": expected or NOTHING,
        "got": got or NOTHING,
        "fields": list(outputs),
        "inputs": dict(zip(inputs, given, strict=False)),
        "formats": {name: str(word) for name, word in {**inputs, **outputs}.items() if word},
    }


def describe(wrong: dict[str, Any]) -> str:
    """One line, in which every value has its name and its format."""
    expected, got, names = wrong["expected"], wrong["got"], wrong["fields"]

    def label(name: str) -> str:
        word = wrong["formats"].get(name, "u1/0")
        return name if word == "u1/0" else f"{name} ({word})"

    def listed(values: Iterable[tuple[str, Any]]) -> str:
        return ", ".join(f"{label(name)} = {code}" for name, code in values)

    if got == NOTHING:
        text = f"nothing came, expected {listed(zip(names, expected, strict=False))}"
    elif expected == NOTHING:
        text = f"nothing was due, got {listed(zip(names, got, strict=False))}"
    else:
        text = "; ".join(
            f"{label(name)} is {code}, expected {due}"
            for name, due, code in zip(names, [*expected, NOTHING], [*got, NOTHING], strict=False)
            if code != due
        )
    return f"{text}; inputs {listed(wrong['inputs'].items())}" if wrong["inputs"] else text
