"""The paper's two CDF figures, and output SIR against carrier offset for each Q."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.errors import FxmodelError
from fxmodel.link.metrics import closed_form_quantiles
from fxmodel.studies.cdf_plot import FIXED, FLOAT, draw_cdf, point_label
from fxmodel.studies.compare import Comparison, compare, grid
from fxmodel.studies.statistics import PROBABILITIES
from fxmodel.studies.workers import Workers
from fxmodel.support.plotting import colour, legend_below, panels

FRAMES = (1, 10)
INPUT_SIRS_DB = (0, -10, -20)
SNRS_DB = (15, 25, 35)
OFFSETS = (1e-4, 3e-4, 1e-3, 3e-3, 1e-2, 3e-2, 1e-1)  # in cycles a sample

_PAPERS_Q = {"segments": 1, "slopes": 0, "taps": 1, "dc": False, "max_rows": None}
_WIDER_QS = ({"slopes": 1}, {"slopes": 2}, {"segments": 2}, {"taps": 2}, {"dc": True})
_BLIND: dict[str, Any] = {"linestyle": "--"}
_CLOSED_FORM: dict[str, Any] = {"linestyle": ":", "linewidth": 2}
_LEGEND = {"subspace": FLOAT, "fixed point": FIXED, "blind": _BLIND, "closed form": _CLOSED_FORM}

Drawn = tuple[Figure, list[dict[str, Any]]]


class Figures:
    """Each method returns a figure and the numbers behind it."""

    def __init__(self, cfg: Config, trials: int, seed: int, workers: Workers) -> None:
        self._cfg = papers_setting(cfg)
        self._compare = partial(compare, trials=trials, seed=seed, workers=workers)

    def by_file_name(self) -> dict[str, Callable[[], Drawn]]:
        return {
            "cdf_by_input_sir.png": self.by_input_sir,
            "cdf_by_snr.png": self.by_snr,
            "sir_by_offset.png": self.by_offset,
        }

    def by_input_sir(self) -> Drawn:
        groups = {
            f"{frames} frame{'s' * (frames > 1)}, SNR {self._cfg.link.snr_db:g} dB": grid(
                self._cfg, sir_in_db=INPUT_SIRS_DB, frames=[frames]
            )
            for frames in FRAMES
        }
        return self._cdfs(groups, [f"input SIR {sir} dB" for sir in INPUT_SIRS_DB])

    def by_snr(self) -> Drawn:
        link = self._cfg.link
        title = f"{link.frames} frames, input SIR {link.sir_in_db:g} dB"
        return self._cdfs({title: grid(self._cfg, SNRS_DB)}, [f"SNR {snr} dB" for snr in SNRS_DB])

    def by_offset(self) -> Drawn:
        figure, (axes,) = panels(size=(7, 4.8))
        hertz = [offset * self._cfg.link.rate_hz for offset in OFFSETS]
        curves = self._each_q() | {"blind": _blind(self._cfg)}
        rows, legend = [], {}
        for number, (label, cfg) in enumerate(curves.items()):
            results = self._compare([cfg.replace(link={"offset_hz": each}) for each in hertz])
            legend[label] = {"color": colour(number), **(_BLIND if label == "blind" else FLOAT)}
            for path, style in (("float", legend[label]), ("fixed", legend[label] | FIXED)):
                medians = [each.report["sir_db"][path]["median"] for each in results]
                axes.semilogx(hertz, medians, **style)
            rows += [_row(each, label) for each in results]
        axes.set(xlabel="Carrier offset (Hz)", ylabel="Median output SIR (dB)")
        axes.set_title(point_label(self._cfg))
        legend_below(figure, legend | {"fixed point": FIXED})
        return figure, rows

    def _cdfs(self, groups: dict[str, list[Config]], labels: Sequence[str]) -> Drawn:
        figure, axes = panels(len(groups), size=(5.5 if len(groups) > 1 else 7.5, 4.5))
        rows = []
        for panel, (title, points) in zip(axes, groups.items(), strict=True):
            blind = self._compare([_blind(cfg) for cfg in points], fixed=False)
            for number, subspace in enumerate(self._compare(points)):
                link = subspace.cfg.link
                summed = link.frames * design_for(subspace.cfg).rows
                closed_form = closed_form_quantiles(PROBABILITIES, link.snr_db, summed)
                draw_cdf(panel, subspace.cdfs["sir", "float"], number, FLOAT)
                draw_cdf(panel, subspace.cdfs["sir", "fixed"], number, FIXED)
                draw_cdf(panel, blind[number].cdfs["sir", "float"], number, _BLIND)
                panel.plot(closed_form, PROBABILITIES, color="black", **_CLOSED_FORM)
                median = {"closed_form_median_db": float(np.median(closed_form))}
                rows += [_row(subspace, "subspace") | median, _row(blind[number], "blind")]
            panel.set(title=title, xlabel="Output SIR (dB)")
        legend_below(
            figure, _LEGEND | {text: {"color": colour(n)} for n, text in enumerate(labels)}
        )
        return figure, rows

    def _each_q(self) -> dict[str, Config]:
        paper = self._cfg.replace(training=_PAPERS_Q)
        choices = {"paper's Q": paper}
        for keys in _WIDER_QS:
            label = ", ".join(f"{key} = {value}".lower() for key, value in keys.items())
            with suppress(FxmodelError):  # this training is too short for that Q
                choices[label] = design_for(paper.replace(training=keys)).cfg
        return choices if self._cfg in choices.values() else choices | {"configured Q": self._cfg}


def papers_setting(cfg: Config) -> Config:
    """The subspace estimator on d and g, which is where the closed form holds."""
    core = Config(cfg.frame, cfg.training, cfg.estimator, cfg.widths, link=cfg.link)
    return core.replace(
        estimator={"method": "subspace"},
        link={"skew": 0, "filter_corners_hz": None, "adc_dc_dbfs": None},
    )


def _blind(cfg: Config) -> Config:
    return cfg.replace(estimator={"method": "blind"})


def _row(comparison: Comparison, curve: str) -> dict[str, Any]:
    return {"curve": curve, "offset_hz": comparison.cfg.link.offset_hz, **comparison.report}
