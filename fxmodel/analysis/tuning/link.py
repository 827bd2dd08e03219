"""Measures a recording as the settings of a simulated link."""

from typing import Any

import numpy as np

from fxmodel.analysis.search.channel_fit import ChannelFit, energy
from fxmodel.analysis.search.offset_bank import offset_of, turned
from fxmodel.analysis.source import Source
from fxmodel.link.metrics import decibels
from fxmodel.reference.estimators import compensate, gain_and_phase
from fxmodel.training.nulling import sequence
from fxmodel.words.arithmetic import Reals, Signal

_BLOCK = 32
_EDGES = 10 ** (np.arange(-1600, 200, 5) / 100)  # of the histograms: half a decibel apart
_QUIETEST = 0.02  # share of the blocks that shows a band's floor
_GAPS = 4  # a band has gaps if its traffic is this far above its floor
_FADES = 0.2  # of the mean power; a tenth of the trainings under that is fading


class _Levels:
    """A histogram of one band's power in short blocks."""

    def __init__(self) -> None:
        self._counts, self._sums, self._rises = np.zeros((3, len(_EDGES) + 2))

    def add(self, powers: Reals) -> None:
        bins = np.searchsorted(_EDGES, powers[powers > _EDGES[0]])  # a mute is no noise floor
        np.add.at(self._counts, bins, 1)
        np.add.at(self._sums, bins, powers[powers > _EDGES[0]])
        rising = np.flatnonzero(bins[2:] > np.maximum(bins[1:-1], bins[:-2]))
        np.add.at(self._rises, np.maximum(bins[rising], bins[rising + 1]), 1)
        np.add.at(self._rises, bins[rising + 2], -1)

    def mean(self, low: float = 0, high: float = np.inf) -> float:
        chosen = slice(np.searchsorted(_EDGES, low), np.searchsorted(_EDGES, high) + 1)
        return float(self._sums[chosen].sum() / max(self._counts[chosen].sum(), 1))

    @property
    def floor(self) -> float:
        return self.mean(high=3 * self._quantile(self._counts, _QUIETEST))

    @property
    def traffic(self) -> float:
        """The level at which half of the energy comes."""
        return self._quantile(self._sums, 0.5)

    @property
    def has_gaps(self) -> bool:
        return self.traffic > _GAPS * self.floor

    def share_above(self, level: float) -> float:
        return float(self._counts[np.searchsorted(_EDGES, level) :].sum() / self._counts.sum())

    def bursts_above(self, level: float) -> int:
        return round(self._rises[: np.searchsorted(_EDGES, level)].sum())

    @staticmethod
    def _quantile(weights: Reals, share: float) -> float:
        found = np.searchsorted(np.cumsum(weights), share * weights.sum())
        return float(_EDGES[min(found, len(_EDGES) - 1)])


class LinkMeter:
    """Takes d and g in chunks, and parts the two bands with a first estimate of `nu`."""

    def __init__(self, source: Source, nu: complex) -> None:
        self._source, self._nu = source, nu
        self._wanted, self._image = _Levels(), _Levels()
        self._image_spectrum = np.zeros(_BLOCK)
        self._rest = np.zeros((2, 0), dtype=complex)
        self.warnings: list[str] = []

    def add(self, chunk: Signal) -> None:
        line = np.hstack([self._rest, chunk])
        whole = line.shape[1] - line.shape[1] % _BLOCK
        self._rest = line[:, whole:]
        wanted, image = self._parted(line[:, :whole].reshape(2, -1, _BLOCK))
        self._wanted.add(energy(wanted) / _BLOCK)
        self._image.add(energy(image) / _BLOCK)
        self._image_spectrum += energy(np.fft.fft(image).T)

    def settings(self, windows: Signal, nu: complex) -> dict[str, Any]:
        """The keys of [link] that the recording shows. `windows` holds trainings, if any."""
        source, (gain_db, phase_deg) = self._source, gain_and_phase(nu)
        found: dict[str, Any] = {"gain_db": gain_db, "phase_deg": phase_deg}
        if source.rate_hz:
            found["rate_hz"] = source.rate_hz
        # With no IF the image band is the wanted one, so there is no blocker to measure.
        if source.cfg.downconverter.if_hz and self._wanted.mean() and self._image.mean():
            found["adc_dc_dbfs"] = np.clip(
                decibels(abs(source.survey.dc * source.gain) ** 2, 1), -150, 0
            )
            of_trainings, noise = self._trainings(windows) if windows.size else ({}, np.inf)
            found |= self._traffic(noise) | of_trainings
        return {
            key: float(f"{value:.5g}") if isinstance(value, np.floating | np.ndarray) else value
            for key, value in found.items()
        }

    def _parted(self, both: Signal) -> tuple[Signal, Signal]:
        nu = np.asarray(self._nu)
        return compensate(both[0], both[1], nu), compensate(both[1], both[0], nu)

    def _traffic(self, noise_in_trainings: float) -> dict[str, Any]:
        wanted, image, link = self._wanted, self._image, self._source.cfg.link
        noise = min(noise_in_trainings, wanted.floor, image.floor)
        noise_shows = noise_in_trainings < np.inf or wanted.has_gaps or image.has_gaps
        if not noise_shows:
            noise = min(noise / 2, wanted.mean() / 10 ** (link.snr_db / 10))
            self.warnings.append(
                "With no gap and no training, noise cannot be told from signal: link.snr_db in "
                "core.toml is not measured, so set it yourself."
            )
        threshold = np.sqrt(noise * wanted.traffic) * (wanted.traffic > 2 * noise)
        duty, bursts = wanted.share_above(threshold), max(wanted.bursts_above(threshold), 1)
        signal, blocker = (
            max(power - noise, noise / 100) for power in (wanted.mean(threshold), image.mean())
        )
        burst_frames = round(duty * self._source.length / bursts / self._source.cfg.frame.length)
        spectrum = self._image_spectrum
        bursty_blocker = image.share_above(np.sqrt(noise * image.traffic)) < 0.75 and image.has_gaps
        return {
            **({"snr_db": np.clip(decibels(signal, noise), -30, 200)} if noise_shows else {}),
            "sir_in_db": np.clip(decibels(signal, blocker), -100, 100),
            "level_dbfs": np.clip(decibels(signal + blocker + 2 * noise, 1), -150, 20),
            "duty": np.clip(duty, 0.001, 1) if duty < 0.95 else 1,
            "burst_frames": min(max(burst_frames, 1), 100_000) if duty < 0.95 else 1,
            "blocker": "bursts" if bursty_blocker else "noise",
            "blocker_band": np.mean(spectrum) ** 2 / np.mean(spectrum**2),
            "fading": False,
        }

    def _trainings(self, windows: Signal) -> tuple[dict[str, Any], float]:
        """What the trainings show, and the noise in them."""
        cfg = self._source.cfg
        training = sequence(cfg.frame, cfg.training)
        fit = ChannelFit.for_judging(training, cfg.training.taps)
        wanted, image = self._parted(windows)
        offsets = offset_of(wanted, training, 0, 0.5)
        wanted = turned(wanted, -offsets)
        levels = fit(wanted).explained
        found: dict[str, Any] = {
            "offset_hz": np.median(offsets) * (self._source.rate_hz or cfg.link.rate_hz),
            "fading": bool(np.quantile(levels, 0.1) < _FADES * levels.mean()),
        }
        if np.median(fit.chance(turned(image, -offset_of(image, training, 0, 0.5)))) < 1e-6:
            found["blocker"] = "synchronous"
        return found, float(np.median(fit.noise(wanted)))
