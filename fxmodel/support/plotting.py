"""The look that all plots share."""

from typing import Any

from matplotlib import colormaps
from matplotlib.figure import Figure


def panels(
    columns: int = 1, rows: int = 1, size: tuple[float, float] = (5, 3.8)
) -> tuple[Figure, Any]:
    """A figure that needs no display, and its axes in reading order."""
    figure = Figure(figsize=(size[0] * columns, size[1] * rows), dpi=110, layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False).ravel()
    for each in axes:
        each.grid(alpha=0.25)
        each.spines[["top", "right"]].set_visible(False)
    return figure, axes


def colour(number: int) -> Any:
    return colormaps["tab10"](number % 10)


def legend_below(figure: Figure, entries: dict[str, dict[str, Any]], columns: int = 4) -> None:
    """One legend for all panels, from each label's line style."""
    from matplotlib.lines import Line2D

    handles = [Line2D([], [], **{"color": "black", **style}) for style in entries.values()]
    figure.legend(handles, entries, loc="outside lower center", ncols=columns, frameon=False)
