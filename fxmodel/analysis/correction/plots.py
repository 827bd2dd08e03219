"""The two plots of a correction."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fxmodel.analysis.image import Image, Spectra
from fxmodel.analysis.units import frequency_unit
from fxmodel.link.metrics import decibels
from fxmodel.reference.estimators import gain_and_phase
from fxmodel.words.arithmetic import Codes, Signal

_BEFORE, _AFTER = "tab:red", "tab:blue"
_SPECTRUM_RANGE_DB = 120
_TICKS = 6
_SETTLING = 8  # the first estimates, one in this many, may leave the plot

_blank: dict[int, tuple[Any, Any]] = {}  # figures that wait for their data, by their rows


class AgainstTime(NamedTuple):
    positions: Codes  # of the core's estimates, in output samples
    nu: Signal
    sigmas: Sequence[float]  # of the last, in dB and degrees
    samples: int
    image: dict[str, list[float]] | None  # as the report has it


def draw_spectrum(spectra: Spectra, image: Image | None, rate_hz: float | None, to: Path) -> None:
    """The image against its source across the band, above the spectra."""
    figure, (upper, lower) = _panels(2)
    scale, unit = frequency_unit(rate_hz)
    curves = image and (image.cycles * scale, image.before_db, image.after_db, image.floor_db)
    _image(upper, curves)
    for label, powers, shade in (
        ("image band, mirrored", spectra.mirror, "0.7"),
        ("before", spectra.before, _BEFORE),
        ("after", spectra.after, _AFTER),
    ):
        lower.plot(spectra.cycles * scale, decibels(powers, 1), color=shade, lw=1, label=label)
    _legend(lower)
    bottom, top = lower.get_ylim()
    upper.set(xlim=(-scale / 2, scale / 2))
    lower.set(
        xlabel=f"Offset from the IF ({unit})",
        ylabel="Power (dBFS)",
        xlim=upper.get_xlim(),
        ylim=(max(bottom, top - _SPECTRUM_RANGE_DB), top),
    )
    _save(figure, to)


def draw_estimate(run: AgainstTime, rate_hz: float | None, to: Path) -> None:
    """The image in the output, above the estimates that left it."""
    figure, (upper, *lower) = _panels(3)
    scale, image = 1e3 / rate_hz if rate_hz else 1, run.image
    levels = (np.array(image[key]) for key in ("before_db", "after_db", "floor_db") if image)
    _image(upper, image and (np.array(image["position"]) * scale, *levels), joined=False)
    time = np.append(run.positions, run.samples) * scale
    titles = ("Gain mismatch (dB)", "Phase mismatch (degrees)")
    estimates = gain_and_phase(np.append(run.nu, run.nu[-1]))
    for panel, values, sigma, title in zip(lower, estimates, run.sigmas, titles, strict=True):
        panel.step(time, values, where="post", label="the core's estimate")
        band = values[-1] - sigma, values[-1] + sigma
        panel.axhspan(*band, alpha=0.15, label="the last, one sigma")
        shown = np.append(values[len(values) // _SETTLING :], band)
        margin = 0.25 * np.ptp(shown) + 1e-6
        panel.set(ylabel=title, ylim=(shown.min() - margin, shown.max() + margin))
        panel.ticklabel_format(axis="y", useOffset=False)
    for panel in (upper, *lower):
        panel.set_xlim(0, time[-1])
    for panel in (upper, lower[0]):
        panel.tick_params(labelbottom=False)
    _legend(lower[0])
    lower[1].set_xlabel("Time (ms)" if rate_hz else "Output sample")
    _save(figure, to)


def warm_up() -> None:
    """Do ahead of time what needs no data: most of a plot's cost lies in its ticks and fonts."""
    for rows in (2, 3):
        _, axes = _blank[rows] = _panels(rows)
        for panel in axes:
            panel.xaxis.get_major_ticks(_TICKS + 3)
            panel.yaxis.get_major_ticks(_TICKS + 3)
    axes[0].get_tightbbox()


def _image(axes: Any, curves: Any, joined: bool = True) -> None:
    axes.set_ylabel("Image over its source (dB)")
    if not curves:
        axes.set_title("Too few samples to measure the image")
        return
    places, before_db, after_db, floor_db = curves
    dots = ".-" if joined else "."
    axes.plot(places, -before_db, dots, color=_BEFORE, label="before")
    axes.plot(places, -after_db, dots, color=_AFTER, label="after")
    axes.plot(
        places, -floor_db, "--" if joined else "_", color="0.4", label="floor of the measurement"
    )
    _legend(axes)


def _panels(rows: int) -> tuple[Any, Any]:
    from fxmodel.support.plotting import panels  # slow to load

    if rows in _blank:
        return _blank.pop(rows)
    figure, axes = panels(rows=rows, size=(8, 2.7))
    for panel in axes:
        panel.locator_params(nbins=_TICKS)
    # Working out a layout draws everything twice more.
    figure.set_layout_engine(None)
    figure.subplots_adjust(
        left=0.12, right=0.97, bottom=0.2 / rows, top=1 - 0.13 / rows, hspace=0.3
    )
    return figure, axes


def _legend(axes: Any) -> None:
    axes.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=3, frameon=False)


def _save(figure: Any, path: Path) -> None:
    figure.savefig(path, pil_kwargs={"compress_level": 1})
