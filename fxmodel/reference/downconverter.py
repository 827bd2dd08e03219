"""ADC samples to d and g, with an exact oscillator and unquantised taps."""

import numpy as np

from fxmodel.design.frontend import PHASE_BITS, Frontend
from fxmodel.stream.decimator import Decimator
from fxmodel.words.arithmetic import Signal


def carrier(first: int, count: int, frontend: Frontend) -> Signal:
    """exp(j w n) at the IF, for `count` samples from sample number `first`."""
    turn, step = 1 << PHASE_BITS, frontend.phase_step
    return np.exp(2j * np.pi / turn * ((first * step % turn + np.arange(count) * step) % turn))


class FloatDownconverter:
    def __init__(self, frontend: Frontend) -> None:
        self._frontend = frontend
        self._decimator = Decimator(frontend.taps, frontend.decimate)

    def push(self, adc: Signal, last: bool = False) -> Signal:
        """Complex samples to (d, g)."""
        rotation = carrier(self._decimator.taken, len(adc), self._frontend)
        d, g = adc * rotation.conj(), adc * rotation
        parts = self._decimator.push(np.stack([d.real, d.imag, g.real, g.imag]), last)
        return parts[0::2] + 1j * parts[1::2]
