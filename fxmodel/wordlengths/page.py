"""The evidence for a search's result, as one HTML page."""

import math
from base64 import b64encode
from io import BytesIO
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

from fxmodel.area import describe_area
from fxmodel.studies.cdf_plot import comparison_figure
from fxmodel.studies.compare import compare
from fxmodel.support.plotting import colour, legend_below, panels
from fxmodel.support.templating import render
from fxmodel.wordlengths.measure import Meter, worst
from fxmodel.wordlengths.nodes import Choice, adc_node, widest
from fxmodel.wordlengths.search import Search

_SWEEP = range(-4, 2)  # bits around the result
_LIMIT: dict[str, Any] = {"color": "tab:red", "linestyle": "--", "linewidth": 1}
_MEASURED: dict[str, Any] = {"color": colour(0), "linestyle": "", "marker": "o", "markersize": 4}
_RESULT: dict[str, Any] = {"color": colour(1), "linestyle": "", "marker": "*", "markersize": 14}


def page(report: dict[str, Any], search: Search, meter: Meter, trials: int, seed: int) -> str:
    choice = report["widths"]
    points = [cfg.replace(widths=choice) for cfg in meter.points]
    figures = {
        "widths": _loss_by_width(search, meter, choice, trials, seed),
        "front": _front(search, report),
        "cdfs": comparison_figure(compare(points, trials, seed, meter.workers)),
    }
    images = {name: _data_url(figure) for name, figure in figures.items()}
    words = {"adc": adc_node(points[0]), "area": describe_area(points[0], targets=[search.target])}
    return render("explore.html", report=report, images=images, plot_trials=trials, **words)


def _loss_by_width(search: Search, meter: Meter, choice: Choice, trials: int, seed: int) -> Figure:
    others = widest(meter.points[0])
    sweep = [
        (node, bits + step)
        for node, bits in choice.items()
        for step in _SWEEP
        if bits + step in search.predicted[node]
    ]
    losses = meter.losses(
        [others | {node: bits} for node, bits in sweep], trials, seed, "Each width"
    )
    figure, axes = panels(4, math.ceil(len(choice) / 4), size=(2.7, 2.6))
    for panel, (node, bits) in zip(axes, choice.items(), strict=False):
        measured = {
            at: worst(loss) for (name, at), loss in zip(sweep, losses, strict=True) if name == node
        }
        panel.plot(
            list(measured), [search.predicted[node][at].max() for at in measured], color="0.4"
        )
        _draw_losses(panel, list(measured), list(measured.values()), search.limit_db)
        panel.axvline(bits, color=colour(1), alpha=0.3, linewidth=6)
        panel.set(xlabel=f"{node} (bits)", xticks=list(measured))
    for spare in axes[len(choice) :]:
        spare.set_visible(False)
    for first in axes[::4]:
        first.set_ylabel("Loss (dB)")
    entries = {"predicted": {"color": "0.4"}, "measured, 95%": _MEASURED, "limit": _LIMIT}
    legend_below(figure, entries | {"result": {"color": colour(1), "alpha": 0.3, "linewidth": 6}})
    return figure


def _front(search: Search, report: dict[str, Any]) -> Figure:
    figure, (axes,) = panels(size=(10, 4))
    costs = [each.cost for each in search.tried]
    _draw_losses(axes, costs, [each.loss for each in search.tried], search.limit_db)
    axes.plot(report["cost"], report["loss_db"]["mean"], **_RESULT)
    start: dict[str, Any] = {"color": "0.4", "linestyle": ":"}
    axes.axvline(report["start"]["cost"], **start)
    axes.set(xlabel="Cost (logic cells)", ylabel="Loss (dB)")
    # The widest set would squeeze all others into a corner.
    axes.set_xlim(
        min(costs) - 100, max(*sorted(costs)[:-1], report["cost"], report["start"]["cost"]) + 100
    )
    legend_below(
        figure, {"measured, 95%": _MEASURED, "result": _RESULT, "limit": _LIMIT, "start": start}
    )
    return figure


def _draw_losses(
    axes: Any, places: list[int], losses: list[dict[str, float]], limit_db: float
) -> None:
    margins = [loss["high"] - loss["mean"] for loss in losses]
    axes.errorbar(places, [loss["mean"] for loss in losses], margins, elinewidth=1, **_MEASURED)
    axes.axhline(limit_db, **_LIMIT)
    axes.set_yscale("symlog", linthresh=max(limit_db, 1e-6), linscale=1.5)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set_ylim(bottom=-0.2 * max(limit_db, 1e-6))


def _data_url(figure: Figure) -> str:
    svg = BytesIO()
    with rc_context({"svg.hashsalt": "fxmodel"}):  # the same search gives the same bytes
        figure.savefig(svg, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + b64encode(svg.getvalue()).decode()
