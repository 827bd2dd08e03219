"""The settings of the simulated link, which is no part of a core."""

from dataclasses import dataclass
from typing import Any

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


def _corners(value: Any) -> tuple[float, float]:
    expected = 'two frequencies, the I filter\'s and then the Q filter\'s, such as ["30M", "29.7M"]'
    try:
        in_phase, quadrature = list_of(frequency(1e-3), expected)(value)
    except ValueError:
        raise ValueError(expected) from None
    return in_phase, quadrature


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
    blocker: str = setting("noise", one_of("noise", "qam", "tone", "bursts", "synchronous"))
    cyclic_prefix: int = setting(16, Whole(0, 2048))
    duty: float = setting(1.0, number(0.001, 1))
    burst_frames: int = setting(1, Whole(1, 100_000))
    blocker_band: float = setting(1.0, number(0.01, 1))
    post_mixer_snr_db: float | None = setting(None, number(-30, 200))
    adc_dc_dbfs: float | None = setting(None, number(-150, 0))
    skew: float = setting(0.0, number(-8, 8))
    filter_corners_hz: tuple[float, float] | None = setting(None, _corners)
    # With any of these the simulated radio hops. link/hops.py assumes the others.
    hop_gain_db: float | None = setting(None, number(0, 3))
    hop_phase_deg: float | None = setting(None, number(0, 20))
    hop_level_db: float | None = setting(None, number(0, 60))
    hop_dc_dbfs: float | None = setting(None, number(-150, 0))

    @property
    def flat(self) -> bool:
        """Whether the mismatch is the same at every frequency."""
        return not self.skew and self.filter_corners_hz is None
