"""The equaliser's settings, which `fxmodel calibrate` writes."""

from dataclasses import dataclass

from fxmodel.config.checks import (
    Section,
    list_of,
    number,
    setting,
)


@dataclass(frozen=True)
class Equaliser(Section):
    taps: tuple[float, ...] | None = setting(None, list_of(number(-2, 2), "numbers from -2 to 2"))
