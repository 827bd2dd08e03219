"""Cosine and sine of the IF, by linear interpolation in a table."""

from typing import Any

import numpy as np

from fxmodel.design.downconverter.oscillator import (
    PHASE_BITS,
    SINE_ADDRESS_BITS,
    SINE_OFFSET_BITS,
    OscillatorDesign,
)
from fxmodel.words.arithmetic import Codes, round_shift

_LOOKUP_BITS = SINE_ADDRESS_BITS + SINE_OFFSET_BITS
_ENTRIES = 1 << SINE_ADDRESS_BITS


def oscillator(start: int, step: int, count: int, design: OscillatorDesign) -> Codes:
    """(cosine, sine) for `count` samples from the phase `start`."""
    return np.stack(waves(start + np.arange(count) * step, design.sine, design.slopes))


def waves(phase: Any, sine: Codes, slopes: Codes) -> tuple[Codes, Codes]:
    """Of one phase, or of an array of them."""
    lookup = round_shift(phase, PHASE_BITS - _LOOKUP_BITS)
    offset = lookup & ((1 << SINE_OFFSET_BITS) - 1)
    address = (lookup >> SINE_OFFSET_BITS) & (_ENTRIES - 1)
    ahead = (address + _ENTRIES // 4) & (_ENTRIES - 1)
    return (
        sine[ahead] + round_shift(slopes[ahead] * offset, SINE_OFFSET_BITS),
        sine[address] + round_shift(slopes[address] * offset, SINE_OFFSET_BITS),
    )
