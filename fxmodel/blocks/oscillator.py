"""Cosine and sine of the IF, by linear interpolation in a table."""

import numpy as np

from fxmodel.design.frontend import PHASE_BITS, SINE_ADDRESS_BITS, SINE_OFFSET_BITS, Frontend
from fxmodel.words.arithmetic import Codes, round_shift

_LOOKUP_BITS = SINE_ADDRESS_BITS + SINE_OFFSET_BITS


def oscillator(start: int, step: int, count: int, frontend: Frontend) -> Codes:
    """(cosine, sine) for `count` samples from the phase `start`."""
    phase = round_shift(start + np.arange(count) * step, PHASE_BITS - _LOOKUP_BITS)
    turns = np.stack([phase + (1 << (_LOOKUP_BITS - 2)), phase]) % (1 << _LOOKUP_BITS)
    address, offset = np.divmod(turns, 1 << SINE_OFFSET_BITS)
    rise = round_shift(frontend.sine_slopes[address] * offset, SINE_OFFSET_BITS)
    return frontend.sine[address] + rise
