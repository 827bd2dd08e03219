"""CDFs of output SIR and SINR."""

from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure

from fxmodel.config import Config
from fxmodel.studies.compare import Comparison
from fxmodel.studies.statistics import PROBABILITIES
from fxmodel.studies.trials import MEASURES
from fxmodel.support.plotting import colour, legend_below, panels

FLOAT: dict[str, Any] = {"linestyle": "-"}
FIXED: dict[str, Any] = {"linestyle": "", "marker": "o", "markersize": 5, "fillstyle": "none"}


def point_label(cfg: Config) -> str:
    link = cfg.link
    frames = f"{link.frames} frame{'s' * (link.frames > 1)}"
    return f"SNR {link.snr_db:g} dB, input SIR {link.sir_in_db:g} dB, {frames}"


def draw_cdf(axes: Any, quantiles: Sequence[float], number: int, style: dict[str, Any]) -> None:
    """`number` picks the colour, and staggers the markers of curves that coincide."""
    axes.plot(
        quantiles, PROBABILITIES, color=colour(number), markevery=(4 * number % 12, 12), **style
    )
    axes.set(ylim=(0, 1), ylabel="CDF")


def comparison_figure(comparisons: Sequence[Comparison]) -> Figure:
    figure, axes = panels(len(MEASURES), size=(5, 3.6 + 0.11 * len(comparisons)))
    legend = {point_label(each.cfg): {"color": colour(n)} for n, each in enumerate(comparisons)}
    for panel, measure in zip(axes, MEASURES, strict=True):
        panel.set_xlabel(f"Output {measure.upper()} (dB)")
        for path, label, style in (("float", "float", FLOAT), ("fixed", "fixed point", FIXED)):
            for number, comparison in enumerate(comparisons):
                if (measure, path) in comparison.cdfs:
                    draw_cdf(panel, comparison.cdfs[measure, path], number, style)
                    legend[label] = style
    legend_below(figure, legend, columns=2)
    return figure
