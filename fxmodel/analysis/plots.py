"""The two plots of a correction."""

import numpy as np
from matplotlib.figure import Figure

from fxmodel.analysis.history import History
from fxmodel.link.metrics import decibels
from fxmodel.reference.estimators import gain_and_phase
from fxmodel.support.plotting import panels
from fxmodel.words.arithmetic import Signal

_BINS = 512


class Spectrum:
    """The mean periodogram of a signal that arrives in chunks."""

    def __init__(self, samples: int) -> None:
        self._window = np.kaiser(min(_BINS, samples), 12)
        self._rest: Signal = np.zeros(0, dtype=complex)
        self._power = np.zeros(len(self._window))
        self._blocks = 0

    def add(self, samples: Signal) -> None:
        line, size = np.concatenate([self._rest, samples]), len(self._window)
        blocks = line[: len(line) // size * size].reshape(-1, size)
        self._power += np.sum(np.abs(np.fft.fft(blocks * self._window)) ** 2, axis=0)
        self._blocks += len(blocks)
        self._rest = line[blocks.size :]

    def curve(self) -> tuple[np.ndarray, np.ndarray]:
        """Cycles a sample, and dB at which a full-scale tone reads 0."""
        level = decibels(self._power, self._blocks * self._window.sum() ** 2)
        return np.fft.fftshift(np.fft.fftfreq(len(level))), np.fft.fftshift(level)


def spectrum_figure(spectra: dict[str, Spectrum], rate_hz: float | None) -> Figure:
    figure, (axes,) = panels(size=(8, 4.2))
    scale, unit = (1.0, "cycles a sample") if rate_hz is None else _prefixed(rate_hz)
    for (label, spectrum), shade in zip(
        spectra.items(), ("0.7", "tab:red", "tab:blue"), strict=True
    ):
        cycles, level = spectrum.curve()
        axes.plot(cycles * scale, level, label=label, color=shade, linewidth=1)
    bottom, top = axes.get_ylim()
    axes.set(
        xlabel=f"Offset from the IF ({unit})",
        ylabel="Power (dBFS)",
        ylim=(max(bottom, top - 120), top),
    )
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure


def estimate_figure(history: History, sigmas: tuple[float, float], rate_hz: float | None) -> Figure:
    figure, axes = panels(rows=2, size=(8, 2.4))
    time = history.positions * (1e3 / rate_hz if rate_hz else 1)
    titles = ("Gain mismatch (dB)", "Phase mismatch (degrees)")
    for panel, values, sigma, title in zip(
        axes, gain_and_phase(history.nu), sigmas, titles, strict=True
    ):
        panel.step(time, values, where="post", marker="." if len(time) < 100 else "")
        band = values[-1] - sigma, values[-1] + sigma
        panel.axhspan(*band, alpha=0.15, label="last estimate, one sigma")
        panel.set_ylabel(title)
    axes[0].legend(frameon=False)
    axes[1].set_xlabel("Time (ms)" if rate_hz else "Sample")
    return figure


def _prefixed(rate_hz: float) -> tuple[float, str]:
    return (rate_hz / 1e6, "MHz") if rate_hz >= 2e6 else (rate_hz / 1e3, "kHz")
