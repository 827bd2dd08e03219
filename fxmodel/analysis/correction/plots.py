"""The two plots of a correction."""

from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure

from fxmodel.analysis.correction.history import History
from fxmodel.analysis.image import Image, Spectra
from fxmodel.link.metrics import decibels
from fxmodel.reference.estimators import gain_and_phase
from fxmodel.support.plotting import panels

_BEFORE, _AFTER = "tab:red", "tab:blue"
_SPECTRUM_RANGE_DB = 120


def spectrum_figure(spectra: Spectra, image: Image | None, rate_hz: float | None) -> Figure:
    """The image against its source across the band, above the spectra."""
    figure, (upper, lower) = _two_panels()
    scale, unit = frequency_unit(rate_hz)
    if image:
        offsets = image.cycles * scale
        upper.plot(offsets, -image.before_db, ".-", color=_BEFORE, label="before")
        upper.plot(offsets, -image.after_db, ".-", color=_AFTER, label="after")
        upper.plot(offsets, -image.floor_db, "--", color="0.4", label="floor of the measurement")
        _legend(upper)
    else:
        upper.set_title("Too few samples to measure the image")
    for label, powers, shade in (
        ("image band, mirrored", spectra.mirror, "0.7"),
        ("before", spectra.before, _BEFORE),
        ("after", spectra.after, _AFTER),
    ):
        lower.plot(spectra.cycles * scale, decibels(powers, 1), color=shade, lw=1, label=label)
    _legend(lower)
    bottom, top = lower.get_ylim()
    upper.set(ylabel="Image over its source (dB)", xlim=(-scale / 2, scale / 2))
    lower.set(
        xlabel=f"Offset from the IF ({unit})",
        ylabel="Power (dBFS)",
        xlim=upper.get_xlim(),
        ylim=(max(bottom, top - _SPECTRUM_RANGE_DB), top),
    )
    return figure


def estimate_figure(history: History, sigmas: Sequence[float], rate_hz: float | None) -> Figure:
    figure, axes = _two_panels()
    positions, nu = history.curve
    time = positions * (1e3 / rate_hz if rate_hz else 1)
    titles = ("Gain mismatch (dB)", "Phase mismatch (degrees)")
    for panel, values, sigma, title in zip(axes, gain_and_phase(nu), sigmas, titles, strict=True):
        panel.step(time, values, where="post", marker="." if len(time) < 100 else "")
        band = values[-1] - sigma, values[-1] + sigma
        panel.axhspan(*band, alpha=0.15, label="last estimate, one sigma")
        panel.set_ylabel(title)
    _legend(axes[0])
    axes[1].set_xlabel("Time (ms)" if rate_hz else "Sample")
    return figure


def _two_panels() -> tuple[Figure, Any]:
    figure, axes = panels(rows=2, size=(8, 3))
    # Working out a layout draws everything twice more.
    figure.set_layout_engine(None)
    figure.subplots_adjust(left=0.11, right=0.97, bottom=0.09, top=0.94, hspace=0.28)
    return figure, axes


def _legend(axes: Any) -> None:
    axes.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=3, frameon=False)


def frequency_unit(rate_hz: float | None) -> tuple[float, str]:
    """What turns cycles a sample into a handy unit, and its name."""
    if rate_hz is None:
        return 1.0, "cycles a sample"
    return (rate_hz / 1e6, "MHz") if rate_hz >= 2e6 else (rate_hz / 1e3, "kHz")
