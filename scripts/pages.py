"""Fills the generated parts of the docs."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    top, *body = (f"| {' | '.join(map(str, line))} |\n" for line in (header, *rows))
    return "".join([top, "|---" * len(header), "|\n", *body])


def filled(page: Path, parts: dict[str, str]) -> str:
    """The page, with each part between its `<!-- generated: NAME -->` and `<!-- end -->`."""
    text = page.read_text(encoding="utf-8")
    for name, part in parts.items():
        found = re.search(rf"<!-- generated: {name} -->\n(.*?)<!-- end -->", text, re.S)
        if found is None:
            raise LookupError(f"{page} has no place for {name}")
        text = f"{text[: found.start(1)]}{part}\n{text[found.end(1) :]}"
    return text


def fill(page: Path, **parts: str) -> None:
    page.write_text(filled(page, parts), encoding="utf-8")
