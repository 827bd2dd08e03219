"""Single-point faults in the hand-written RTL."""

import random
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from signoff.common import HAND_WRITTEN

Replacement = str | Callable[[re.Match[str]], str]

_FAULTS: dict[str, list[tuple[str, Replacement]]] = {
    "operator": [
        (r" \+ ", " - "), (r" - ", " + "), (r" == ", " != "), (r" != ", " == "), (r" && ", " || "),
        (r" \|\| ", " && "), (r" & ", " | "), (r" \^ ", " | "), (r" << ", " >> "), (r" \* ", " + "),
        (r"!(?=[\w(])", ""), (r"&(?=[a-z])", "|"), (r"\|(?=[a-z(])", "&"),
    ],
    "constant": [(r"(?<!\d)'0", "'1"), (r"(?<!\d)'1", "'0"), (r"1'b0", "1'b1"), (r"1'b1", "1'b0")],
    "off by one": [
        (r"(?<![\w'])\d+(?![\w'])", lambda number: str(int(number[0]) + 1)),
        (r" < ", " <= "), (r" >= ", " > "),
    ],
    "rounding": [
        (r"\.SHIFT\(", ".SHIFT(1 + "), (r" \|\| kept\[0\]", ""), (r"kept\[0\]", "1'b1"),
        (r"'\((round_up|digits\[0\])\)", "'(1'b0)"),
    ],
    "signedness": [
        (r"\$signed", "$unsigned"), (r"\bsigned ", ""), (r"\{\w+\[A_BITS-1\],", "{1'b0,"),
    ],
    "dropped reset": [
        (r"\.rst(?=,|$)", ".rst(1'b0)"), (r"(?<![.\w])rst(?=\)| \?| \|\||;|, s_)", "1'b0"),
    ],
    "dropped enable": [(r"\bif \((?!rst\b|[A-Z]|fxmodel_pkg)[^()]*\)", "if (1'b1)")],
}  # fmt: skip
# A fault here changes a size that has room to spare, a default that no instance uses, a loop's
# bounds, or a check of the parameters. None of those is logic.
_NOT_LOGIC = re.compile(r"^\s*(for |parameter |`|\(\* )|g_bad_|_error_|wire .*unused_\w+ =")
_DECLARED_RANGE = re.compile(r"\b(wire|logic)( +signed)? +\[[^\]]*\]|\[0:[^\]]*\];")


class Mutant(NamedTuple):
    kind: str
    path: Path
    line: int  # from 0
    text: str  # of the faulty line

    @property
    def name(self) -> str:
        return f"{self.path.stem}: {' '.join(self.text.split())}"

    def source(self) -> str:
        lines = self.path.read_text().splitlines()
        return "\n".join([*lines[: self.line], self.text, *lines[self.line + 1 :], ""])


def sample(count: int, seed: int) -> list[Mutant]:
    """Kinds take turns, so that the rare ones are all tried.

    Each fault draws its own rank, so an edit elsewhere in the RTL leaves the sample much the same.
    """
    by_kind = defaultdict(list)
    for path in HAND_WRITTEN:
        for mutant in _mutants(path):
            by_kind[mutant.kind].append(mutant)
    ranked = (
        sorted(each, key=lambda mutant: random.Random(f"{seed} {mutant.name}").random())
        for _, each in sorted(by_kind.items())
    )
    return [mutant for turn in zip_longest(*ranked) for mutant in turn if mutant][:count]


def _mutants(path: Path) -> Iterator[Mutant]:
    source = path.read_text()
    for number, line in enumerate(source.splitlines()):
        code = line.partition("//")[0].rstrip()
        if _NOT_LOGIC.search(code):
            continue
        for kind, faults in _FAULTS.items():
            for pattern, replacement in faults:
                for found in re.finditer(pattern, code):
                    if _is_logic(found, source):
                        new = replacement if isinstance(replacement, str) else replacement(found)
                        text = code[: found.start()] + new + code[found.end() :]
                        yield Mutant(kind, path, number, text)


def _is_logic(found: re.Match[str], source: str) -> bool:
    if found[0] == "signed ":
        return _sign_matters(found.string, source)
    sizes = _DECLARED_RANGE.finditer(found.string)
    return not any(size.start() <= found.start() < size.end() for size in sizes)


def _sign_matters(declaration: str, source: str) -> bool:
    """A word's sign counts only where its module extends, multiplies or compares it."""
    code = re.sub("//.*", "", source)
    names = "|".join(re.findall(r"\w+", declaration.partition("]")[2].partition("=")[0]))
    name = rf"(?:\w+\[\d\]\.)?\b(?:{names})\b"
    return bool(re.search(rf"'\({name}[)\[]|{name} (\*|<|>=) | (\*|<|>=) {name}", code))
