"""The down-converter's settings."""

from dataclasses import dataclass

from fxmodel.config.checks import (
    Section,
    Whole,
    frequency,
    number,
    setting,
    switch,
)


def _stages(value: object) -> int | str:
    if isinstance(value, str) and value.strip().lower() == "auto":
        return "auto"
    if value == 1 and not isinstance(value, bool):
        return 1
    raise ValueError('1 or "auto"')


@dataclass(frozen=True)
class Downconverter(Section):
    rate_hz: float | None = setting(None, frequency(1e-3))
    if_hz: float | None = setting(None, frequency(-1e12))
    decimate: int = setting(1, Whole(1, 256))
    passband: float = setting(0.8, number(0.1, 0.95))
    stopband_db: float = setting(80.0, number(30, 120))
    dc_block: bool = setting(False, switch)
    stages: int | str = setting(1, _stages)
    dc_memory: int = setting(12, Whole(3, 16))
