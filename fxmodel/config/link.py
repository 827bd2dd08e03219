"""The settings of the simulated link, which is no part of a core."""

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
