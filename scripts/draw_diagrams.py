"""Draw each source in docs/diagrams/ as a picture in docs/images/.

A .json file is a timing diagram in WaveDrom's notation. A .toml file is a block diagram on a grid:
`boxes` and `ports` are {name = [column, row, text]}, `optional` boxes are dashed, `frames` are
[title, left, top, right, bottom], and `wires` are [from, to, route, label]. A route is "-", or
"-|" or "|-" to turn a corner.
"""

import json
import tomllib
from pathlib import Path
from typing import Any, Literal

from schemdraw import Drawing, elements, flow, logic

from scripts.pages import DOCS

SOURCES = DOCS / "diagrams"
_COLUMN, _ROW = 4.0, 2.2
_WIDTH, _HEIGHT = 3.15, 1.35
_FILL, _FRAME = "#e3edf7", "#8a8a8a"

Point = tuple[float, float]


def picture_of(source: Path) -> Path:
    return DOCS / "images" / f"{source.stem}.png"


def draw(source: Path, picture: Path) -> None:
    drawing = Drawing(canvas="matplotlib", show=False, fontsize=11, lw=1.2, margin=0.4)
    text = source.read_text(encoding="utf-8")
    if source.suffix == ".json":
        drawing.add(logic.TimingDiagram(json.loads(text), fontsize=11, datafontsize=9, ygap=0.35))
    else:
        _block_diagram(drawing, tomllib.loads(text))
    drawing.save(str(picture), transparent=False, dpi=90)


def _block_diagram(drawing: Drawing, source: dict[str, Any]) -> None:
    boxes, ports = source["boxes"], source["ports"]
    centres = {name: _centre(x, y) for name, (x, y, _) in (boxes | ports).items()}
    for name, (*_, text) in boxes.items():
        optional = name in source.get("optional", ())
        box = flow.Box(w=_WIDTH, h=_HEIGHT).theta(0).anchor("center").at(centres[name]).label(text)
        drawing.add(box.linestyle("--").fill("white") if optional else box.fill(_FILL))
    for name, (*_, text) in ports.items():
        drawing.add(elements.Label().at(centres[name]).label(text) if text else _dot(centres[name]))
    for title, *cells in source["frames"]:
        (left, top), (right, bottom) = _centre(*cells[:2]), _centre(*cells[2:])
        left, top = left - _WIDTH / 2 - 0.2, top + _HEIGHT / 2 + 0.25
        corner = right + _WIDTH / 2 + 0.2, bottom - _HEIGHT / 2 - 0.25
        drawing.add(elements.Rect((left, top), corner).at((0, 0)).theta(0).color(_FRAME))
        drawing.add(elements.Label().at((left, top + 0.2)).label(title, halign="left"))

    def edge(name: str, towards: Point, across: bool) -> Point:
        """Where a wire leaves a box or a port's text. A port with no text is a junction."""
        x, y = centres[name]
        reach = (_WIDTH / 2, _HEIGHT / 2) if name in boxes else (0.7, 0.35)
        if name in ports and not ports[name][2]:
            return x, y
        if across:
            return x + (reach[0] if towards[0] > x else -reach[0]), y
        return x, y + (reach[1] if towards[1] > y else -reach[1])

    for start, end, route, label in source["wires"]:
        level = centres[start][1] == centres[end][1]
        leaves, arrives = (level, level) if route == "-" else (route == "-|", route == "|-")
        arrow = "->" if end in boxes or ports[end][2] else None
        wire = elements.Wire(route, arrow=arrow).at(edge(start, centres[end], leaves))
        drawing.add(wire.to(edge(end, centres[start], arrives)))
        if label:
            x, y = edge(start, centres[end], leaves)
            side = 1 if centres[end][0] >= x else -1
            down = 1 if centres[end][1] < y else -1
            place = (x + 0.1 * side, y + 0.15) if leaves else (x + 0.12, y - 0.5 * down)
            align: Literal["left", "right"] = "right" if leaves and side < 0 else "left"
            drawing.add(elements.Label().at(place).label(label, halign=align, fontsize=10))


def _centre(column: float, row: float) -> Point:
    return column * _COLUMN, -row * _ROW


def _dot(centre: Point) -> elements.Element:
    return elements.Dot(radius=0.06).at(centre)


if __name__ == "__main__":
    for each in sorted(SOURCES.iterdir()):
        draw(each, picture_of(each))
