"""ADC samples to d and g, with an exact oscillator and unquantised taps."""

from collections.abc import Sequence

import numpy as np

from fxmodel.design.frontend import PHASE_BITS, Frontend
from fxmodel.stream.decimator import Decimator
from fxmodel.stream.phase import Phase
from fxmodel.words.arithmetic import Signal


def carrier(first: int, count: int, frontend: Frontend) -> Signal:
    """exp(j w n) at the IF, for `count` samples from sample number `first`."""
    return _rotation(first * frontend.phase_step, frontend.phase_step, count)


def _rotation(start: int, step: int, count: int) -> Signal:
    turn = 1 << PHASE_BITS
    return np.exp(2j * np.pi / turn * ((start % turn + np.arange(count) * step) % turn))


class FloatDownconverter:
    def __init__(self, frontend: Frontend) -> None:
        self._phase = Phase(frontend.phase_step)
        self._decimator = Decimator(frontend.taps, frontend.decimate)

    def retune(self, phase_step: int) -> None:
        self._phase.step = phase_step

    def load_taps(self, taps: Sequence[float]) -> None:
        raise NotImplementedError

    def push(self, adc: Signal, last: bool = False) -> Signal:
        """Complex (streams, samples) to (d, g)."""
        count = adc.shape[-1]
        rotation = _rotation(*self._phase.take(count), count)
        d, g = adc * rotation.conj(), adc * rotation
        parts = self._decimator.push(np.stack([d.real, d.imag, g.real, g.imag]), last)
        return parts[0::2] + 1j * parts[1::2]
