"""Single-point faults in the RTL."""

import random
import re
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from signoff.common import RTL

Replacement = str | Callable[[re.Match[str]], str]

_FAULTS: dict[str, list[tuple[str, Replacement]]] = {
    "operator": [
        (r" \+ ", " - "), (r" - ", " + "), (r" == ", " != "), (r" != ", " == "), (r" && ", " || "),
        (r" \|\| ", " && "), (r" & ", " | "), (r" \^ ", " | "), (r" << ", " >> "), (r" \* ", " + "),
        (r"[!~](?=[\w(])", ""), (r" \| ", " & "), (r"&(?=[a-z])", "|"), (r"\|(?=[a-z(])", "&"),
    ],
    "constant": [
        (r"(?<!\d)'0", "'1"), (r"(?<!\d)'1", "'0"), (r"1'b0", "1'b1"), (r"1'b1", "1'b0"),
        (r"(?:(?<='[hd])|(?<=[2-9]'b))\w+", lambda code: f"{int(code[0], 16) ^ 1:x}"),
    ],
    "off by one": [
        (r"(?<![\w'])\d+(?![\w'])", lambda number: str(int(number[0]) + 1)),
        (r" < ", " <= "), (r" >= ", " > "), (r" > ", " >= "),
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
    "dropped enable": [(r"\bif ?\((?!rst\b|[A-Z]|fxmodel_pkg)[^()]*\)", "if (1'b1)")],
}  # fmt: skip
# A fault here changes a size that has room to spare, a default that no instance uses, a loop's
# bounds, or a check of the parameters. None of those is logic.
_NOT_LOGIC = re.compile(
    r"^\s*(for ?\(|parameter .*= [\d'b]+,?$|`|[(/]\* )|g_bad_|_error_|wire .*unused_\w+ ="
)
_DECLARED_RANGE = re.compile(r"\b(wire|logic)( +signed)? +\[[^\]]*\]|\[0:[^\]]*\];")


class Mutant(NamedTuple):
    kind: str
    path: Path
    line: int  # from 0
    text: str  # of the faulty line
    site: str = ""  # which one, where several of the module's faults read alike

    @property
    def name(self) -> str:
        """It names one site, so that no explanation can excuse another."""
        return f"{self.path.stem}: {' '.join(self.text.split())}{self.site}"

    def source(self) -> str:
        lines = self.path.read_text().splitlines()
        return "\n".join([*lines[: self.line], self.text, *lines[self.line + 1 :], ""])


def every_mutant(seed: int) -> list[Mutant]:
    """In a random order, in which every site is as likely as any other to come early.

    Each fault draws its own rank, so an edit elsewhere in the RTL leaves the order much the same.
    """
    found = (mutant for path in RTL for mutant in _with_sites(list(dict.fromkeys(_mutants(path)))))
    return sorted(found, key=lambda mutant: random.Random(f"{seed} {mutant.name} 1").random())


def _with_sites(mutants: list[Mutant]) -> Iterator[Mutant]:
    alike, seen = Counter(each.name for each in mutants), Counter[str]()
    for mutant in mutants:
        seen[mutant.name] += 1
        site = f" (site {seen[mutant.name]} of {alike[mutant.name]})"
        yield mutant._replace(site=site) if alike[mutant.name] > 1 else mutant


def _mutants(path: Path) -> Iterator[Mutant]:
    for number, line in enumerate(path.read_text().splitlines()):
        code = line.partition("//")[0].rstrip()
        if _NOT_LOGIC.search(code):
            continue
        sizes = [size.span() for size in _DECLARED_RANGE.finditer(code)]
        for kind, faults in _FAULTS.items():
            for pattern, replacement in faults:
                for found in re.finditer(pattern, code):
                    if kind == "signedness" or not any(a <= found.start() < b for a, b in sizes):
                        new = replacement if isinstance(replacement, str) else replacement(found)
                        text = code[: found.start()] + new + code[found.end() :]
                        yield Mutant(kind, path, number, text)
