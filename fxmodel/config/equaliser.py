"""The equaliser's settings, which `fxmodel calibrate` writes."""

from dataclasses import dataclass

from fxmodel.config.checks import Section, list_of, number, setting

MAX_TAPS = 31  # the register map has room for this many
TAP_LIMIT = 2


def _taps(value: object) -> tuple[float, ...]:
    wanted = f"numbers from -{TAP_LIMIT} to {TAP_LIMIT}"
    taps = list_of(number(-TAP_LIMIT, TAP_LIMIT), wanted)(value)
    if len(taps) not in range(3, MAX_TAPS + 1, 2) or not any(taps):
        raise ValueError(
            f"an odd number of taps from 3 to {MAX_TAPS}, not all zero; [0, 1, 0] changes nothing"
        )
    return taps


@dataclass(frozen=True)
class Equaliser(Section):
    taps: tuple[float, ...] | None = setting(None, _taps)
