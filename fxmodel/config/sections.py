"""The core's settings, each with its default and range. docs/configuration.md explains them."""

from dataclasses import dataclass

from fxmodel.config.checks import (
    Section,
    Whole,
    list_of,
    number,
    one_of,
    pair,
    setting,
    switch,
)
from fxmodel.config.methods import METHODS, SUBSPACE

MAX_TRAINING_LENGTH = 2048
MAX_DATA_LENGTH = 1 << 20
MAX_MEMORY = 20

_finite = number(-1e30, 1e30)


@dataclass(frozen=True)
class Frame(Section):
    training_length: int = setting(8, Whole(2, MAX_TRAINING_LENGTH))
    data_length: int = setting(48, Whole(0, MAX_DATA_LENGTH))
    tlast: str = setting("end", one_of("end", "pass"))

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
    method: str = setting(SUBSPACE.name, one_of(*METHODS))
    memory: int = setting(SUBSPACE.default_memory, Whole(0, MAX_MEMORY))
    block: int = setting(32, Whole(8, 1024))
    track: bool = setting(False, switch)
    # These cover the supported range, and every pair of them fits the coefficients.
    start_gain_db: float | None = setting(None, number(-4.5, 5.5))
    start_phase_deg: float | None = setting(None, number(-27, 27))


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
    equaliser: int = setting(18, Whole(10, 24))
    weight: int = setting(28, Whole(14, 30))


@dataclass(frozen=True)
class Hardware(Section):
    clocks_per_sample: int = setting(1, Whole(1, 4096))
    lanes: int = setting(1, Whole(1, 16))
