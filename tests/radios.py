"""Packet radios in a low-IF receiver, made without the project's own link simulator."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import resample_poly

from fxmodel import Config
from fxmodel.analysis.source import Source
from fxmodel.recordings.formats import open_recording
from tests.signals import mismatched, noise

RATE = 1e6  # of the training; the ADC runs four times as fast, with an IF of this


@dataclass(frozen=True)
class Radio:
    """Sends `lead`, `sync` and a random payload as one burst. The training is `sync`."""

    modulate: Callable  # symbols to samples at RATE
    alphabet: int
    sync: list
    payload: int
    lead: list | int = 0  # fixed symbols, or a count of random ones
    trim: int = 0  # samples at each end of `sync` that its neighbours change

    @property
    def training(self):
        samples = self.modulate(np.array(self.sync))
        return samples[self.trim : len(samples) - self.trim]

    def burst(self, rng):
        """The samples, and where the training starts in them."""
        lead = rng.integers(self.alphabet, size=self.lead) if np.isscalar(self.lead) else self.lead
        payload = rng.integers(self.alphabet, size=self.payload)
        symbols = np.concatenate([lead, self.sync, payload]).astype(int)
        samples = self.modulate(symbols)
        return samples, len(lead) * len(samples) // len(symbols) + self.trim

    def config(self, **training):
        return Config().replace(
            training={"samples": self.training.tolist(), **training},
            frame={"data_length": len(self.modulate(np.zeros(self.payload, int)))},
            downconverter={"rate_hz": 4 * RATE, "if_hz": RATE, "decimate": 4},
        )


def fsk(per_bit, index, smoothing=0.27):
    def modulate(bits):
        steps = np.repeat(2.0 * bits - 1, 4 * per_bit) * np.pi * index / (4 * per_bit)
        return np.exp(1j * np.cumsum(gaussian_filter1d(steps, smoothing * 4 * per_bit)))[::4]

    return modulate


def spread(symbols):
    """Sixteen codes, most of them rotations of each other, as in 802.15.4."""
    code = np.random.default_rng(5).integers(2, size=32)
    codes = np.array([np.roll(code, 4 * n) ^ (n // 8) for n in range(16)])
    return fsk(2, 0.5, 0.05)(codes[symbols].ravel())


def psk(symbols):
    """8PSK at two samples a symbol."""
    return resample_poly(np.exp(2j * np.pi * symbols / 8), 2, 1)


def white(symbols):
    return np.exp(2j * np.pi * symbols / 4096)


def bits(count, seed=0):
    return np.random.default_rng(seed).integers(2, size=count).tolist()


def chirp(length):
    n = np.arange(length)
    return Radio(white, 4096, np.rint(-2048 * n * (n + length % 2) / length).tolist(), 3 * length)


RADIOS = {
    "access address": Radio(fsk(2, 0.5), 2, [0, 1] * 4 + bits(32), 150),
    "midamble": Radio(fsk(2, 0.5, 0.44), 2, bits(25, 3), 60, lead=60, trim=2),
    "spread": Radio(spread, 16, [0, 0, 7, 10], 40, lead=[0] * 6),
    "0101 and sync": Radio(fsk(8, 1), 2, [0, 1] * 12 + bits(16, 1), 120, [0, 1] * 30, trim=4),
    "0101 alone": Radio(fsk(4, 1), 2, [0, 1] * 16, 120, lead=[0, 1] * 32, trim=2),
    "pi/2 BPSK header": Radio(psk, 8, [4 * b + 2 * (n % 2) for n, b in enumerate(bits(26))], 400),
    "BPSK header": Radio(psk, 8, [4 * b for b in bits(40, 2)], 200),
    "long": Radio(white, 4096, np.random.default_rng(0).integers(4096, size=2048).tolist(), 1000),
}


def received(
    radio,
    seed=0,
    bursts=20,
    offset=0.0,
    snr_db=25,
    blocker_db=20,
    spread_db=3,
    gap=1.0,
    echoes=(1,),
    synchronous=False,
    late=0.0,
    if_hz=RATE,
):
    """ADC samples, and where the trainings start after decimation. The blocker is the same radio.

    `offset` is in cycles a sample, one or one a burst; `gap` in bursts; Q is `late` ADC samples.
    """
    rng = np.random.default_rng(seed)
    length, mark = len(radio.burst(rng)[0]), radio.burst(rng)[1]

    def timetable():
        return np.cumsum(length * (1 + gap * rng.uniform(0.5, 1.5, bursts))) - length + 40

    def traffic(starts, offsets, channel):
        air = np.zeros(count, dtype=complex)
        for start, cycles in zip(starts, np.broadcast_to(offsets, bursts), strict=True):
            burst = np.convolve(radio.burst(rng)[0], channel)
            burst *= np.exp(2j * np.pi * (cycles * np.arange(len(burst)) + rng.random()))
            burst *= 10 ** (rng.uniform(-spread_db, spread_db) / 20)
            place = air[int(4 * start) :][: 4 * len(burst)]
            place += resample_poly(burst, 4, 1, window=("kaiser", 9))[: len(place)]
        return air

    ours, theirs = timetable(), timetable()
    count = 4 * int(ours[-1] + length + 200)
    turn = np.exp(2j * np.pi * if_hz / (4 * RATE) * np.arange(count))
    wanted = traffic(ours, offset, echoes)
    blocker = traffic(ours if synchronous else theirs, -np.mean(offset) / 2, [1])
    air = wanted * turn + 10 ** (blocker_db / 20) * blocker / turn
    adc = mismatched(air + 2 * 10 ** (-snr_db / 20) * noise(rng, count))
    adc -= 1j * late * np.gradient(adc.imag)
    return 0.9 * adc / np.abs(adc).max(), np.floor(4 * ours) / 4 + mark


def source_of(signal, cfg, folder):
    np.save(folder / "x.npy", signal)
    return Source(open_recording(folder / "x.npy", None, False), cfg)
