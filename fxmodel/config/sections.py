"""Every setting, with its default and its range. docs/configuration.md explains them."""

from dataclasses import dataclass

from fxmodel.config.checks import (
    Section,
    Whole,
    frequency,
    list_of,
    number,
    one_of,
    pair,
    setting,
    switch,
)

MAX_TRAINING_LENGTH = 512
MAX_DATA_LENGTH = 1 << 20
MAX_MEMORY = 20
METHODS = ("subspace", "least-squares", "blind", "combined")

_finite = number(-1e30, 1e30)


@dataclass(frozen=True)
class Frame(Section):
    training_length: int = setting(8, Whole(2, MAX_TRAINING_LENGTH))
    data_length: int = setting(48, Whole(0, MAX_DATA_LENGTH))

    @property
    def length(self) -> int:
        return self.training_length + self.data_length


@dataclass(frozen=True)
class Training(Section):
    samples: tuple[tuple[float, float], ...] | None = setting(
        None, list_of(pair(_finite, _finite), "finite [i, q] pairs")
    )
    root: int = setting(1, Whole(1, MAX_TRAINING_LENGTH - 1))
    positions: tuple[int, ...] | None = setting(
        None, list_of(Whole(0, 8191), "bin numbers from 0 to 8191")
    )
    segments: int = setting(1, Whole(1, MAX_TRAINING_LENGTH // 2))
    slopes: int = setting(0, Whole(0, 4))
    taps: int = setting(1, Whole(1, 128))
    dc: bool = setting(False, switch)
    max_rows: int | None = setting(None, Whole(1, MAX_TRAINING_LENGTH))


@dataclass(frozen=True)
class Estimator(Section):
    method: str = setting("subspace", one_of(*METHODS))
    memory: int = setting(8, Whole(0, MAX_MEMORY))


@dataclass(frozen=True)
class Widths(Section):
    input: int = setting(16, Whole(8, 18))
    rom: int = setting(18, Whole(6, 24))
    projected: int = setting(18, Whole(8, 24))
    moments: int = setting(22, Whole(10, 30))
    root: int = setting(22, Whole(10, 30))
    reciprocal: int = setting(22, Whole(10, 30))
    coefficients: int = setting(18, Whole(8, 24))
    output: int = setting(18, Whole(8, 24))
    adc: int = setting(16, Whole(8, 18))
    oscillator: int = setting(18, Whole(10, 24))
    mixer: int = setting(18, Whole(10, 24))
    fir: int = setting(18, Whole(10, 24))


@dataclass(frozen=True)
class Downconverter(Section):
    rate_hz: float | None = setting(None, frequency(1e-3))
    if_hz: float | None = setting(None, frequency(-1e12))
    decimate: int = setting(1, Whole(1, 256))
    passband: float = setting(0.8, number(0.1, 0.95))
    stopband_db: float = setting(80.0, number(30, 120))


@dataclass(frozen=True)
class Link(Section):
    gain_db: float = setting(1.0, number(-20, 20))
    phase_deg: float = setting(2.0, number(-80, 80))
    snr_db: float = setting(35.0, number(-30, 200))
    sir_in_db: float = setting(-10.0, number(-100, 100))
    level_dbfs: float = setting(-15.0, number(-150, 20))
    frames: int = setting(10, Whole(1, 100_000))
    rate_hz: float = setting(500e3, frequency(1e-3))
    fading: bool = setting(True, switch)
    doppler_hz: float = setting(100.0, frequency(0))
    offset_hz: float = setting(0.0, frequency(-1e12))
    dc_db: float | None = setting(None, number(-150, 30))
    echoes: tuple[tuple[int, float], ...] = setting(
        (), list_of(pair(Whole(1, 1024), number(-10, 10)), "[delay in samples, amplitude] pairs")
    )
    blocker: str = setting("noise", one_of("noise", "qam", "tone", "bursts"))
    cyclic_prefix: int = setting(16, Whole(0, 2048))
