"""Packets to a radio that hops for each one, with a like blocker on the image.

The demodulator is told each packet's timing, and there is no fading or carrier offset. So a packet
is lost only to noise, to the ADC, or to what is left of the blocker.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fxmodel.config import Config
from fxmodel.link import gfsk
from fxmodel.link.adc import impair
from fxmodel.link.hops import draw_hops
from fxmodel.link.low_if import blocker_band, studied_downconverter
from fxmodel.link.waveforms import confined, gaussian
from fxmodel.reference.downconverter import carrier
from fxmodel.training.nulling import sequence
from fxmodel.words.arithmetic import Signal

_FEWEST_BITS = 200
_GUARD_BITS = 3  # at either end, where the channel filter has not settled
_DUTY = 0.2, 0.5  # of a hop that its packet fills; the rest gives the radio time to settle
_BURST_BITS = 100, 500  # of a blocker in bursts, and of its pauses
_PEAK = 0.7  # of full scale, where the gain control puts the strongest sample


class Plan(NamedTuple):
    """Lengths are in samples of d."""

    period: int  # of a bit
    bits: int
    training: int
    dwell: int  # from hop to hop
    oversampling: int  # samples that the receiver takes for each of those

    @classmethod
    def of(cls, cfg: Config) -> "Plan":
        """The fastest packets that the down-converter passes, about as long as a frame."""
        downconverter = studied_downconverter(cfg)
        factor = downconverter.decimate if downconverter else 1
        passed = downconverter.passband_edge * factor if downconverter else 0.5
        period = max(round(gfsk.CUT_OFF / passed), 2)
        training = cfg.frame.training_length * cfg.method.trained
        bits = max((cfg.frame.length - training) // period, _FEWEST_BITS)
        dwell = math.ceil((training + bits * period) / np.clip(cfg.link.duty, *_DUTY))
        return cls(period, bits, training, dwell, factor)


class Packets:
    """The same packets, hops and noise serve at every level of the blocker."""

    def __init__(self, cfg: Config, count: int, rng: Generator) -> None:
        self._cfg, self._downconverter = cfg, studied_downconverter(cfg)
        self._plan = plan = Plan.of(cfg)
        self._bits = rng.random((count, plan.bits)) < 0.5
        sent = gfsk.modulate(self._bits, plan.period)
        if plan.training:
            sent = np.hstack([np.tile(sequence(cfg.frame, cfg.training), (count, 1)), sent])
        idle = plan.dwell - sent.shape[1]
        self.starts = plan.dwell * np.arange(count) + rng.integers(idle // 4, 3 * idle // 4, count)
        self._places = self.starts[:, None] + np.arange(sent.shape[1])

        bands = 10 ** (-cfg.link.snr_db / 20) * gaussian(rng, (2, count * plan.dwell))
        bands[0, self._places] += sent * np.exp(2j * np.pi * rng.random((count, 1)))
        blocker = self._blocker(bands.shape[1], rng)
        self._others, self._on_image = self._on_air(*bands), self._on_air(0 * blocker, blocker)
        self._hops = draw_hops(cfg.link, count, rng)

    def received(self, blocker_db: float, mismatch: bool = True) -> Signal:
        """(1, samples) for the ADC, or d and g where a study has no down-converter."""
        level, nu, dc = (each[:, None] for each in self._hops)
        air = self._others + 10 ** (blocker_db / 20) * self._on_image
        air = air.reshape(len(air), len(level), -1) * (level * _PEAK / np.abs(air).max())
        if mismatch:  # the ADC's signal is its own mirror, and d and g are each other's
            air = (1 - nu.conj()) * air + nu * air[::-1].conj()
        if not self._downconverter:
            return air.reshape(2, -1)
        flat = self._cfg.replace(link={"skew": 0, "filter_corners_hz": None})
        return impair((air + dc).reshape(1, -1), self._cfg if mismatch else flat)

    def lost(self, output: Signal) -> int:
        """The packets with a wrong bit."""
        heard = gfsk.demodulate(output[self._places[:, self._plan.training :]], self._plan.period)
        return int((heard != self._bits)[:, _GUARD_BITS:-_GUARD_BITS].any(axis=1).sum())

    def _blocker(self, samples: int, rng: Generator) -> Signal:
        """Of power 1 while it is on."""
        cfg, period = self._cfg, self._plan.period
        signal = gfsk.modulate(rng.random(samples // period + 1) < 0.5, period)[:samples]
        if cfg.link.blocker == "bursts":
            lengths = period * rng.integers(*_BURST_BITS, samples // (period * _BURST_BITS[0]) + 1)
            signal *= np.repeat(np.arange(len(lengths)) % 2, lengths)[:samples]
        band = blocker_band(cfg, self._downconverter) if self._downconverter else 1
        return confined(signal, band) * math.sqrt(band)

    def _on_air(self, wanted: Signal, image: Signal) -> Signal:
        from scipy.signal import resample

        if not self._downconverter:
            return np.stack([wanted, image])
        count = len(wanted) * self._plan.oversampling
        rotation = carrier(0, count, self._downconverter)
        above, below = (resample(band, count) for band in (wanted, image))
        return np.asarray(above * rotation + below * rotation.conj())[None]
