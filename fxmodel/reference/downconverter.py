"""ADC samples to d and g, with an exact oscillator and unquantised taps."""

import numpy as np

from fxmodel.arithmetic import Signal
from fxmodel.design.frontend import PHASE_BITS, Frontend
from fxmodel.stream.decimator import Decimator


class FloatDownconverter:
    def __init__(self, frontend: Frontend) -> None:
        self._step = frontend.phase_step
        self._decimator = Decimator(frontend.taps, frontend.decimate)

    def push(self, adc: Signal, last: bool = False) -> Signal:
        """Complex samples to (d, g)."""
        turn = 1 << PHASE_BITS
        phase = (self._decimator.taken * self._step % turn + np.arange(len(adc)) * self._step) % turn
        carrier = np.exp(2j * np.pi * phase / turn)
        d, g = adc * carrier.conj(), adc * carrier
        parts = self._decimator.push(np.stack([d.real, d.imag, g.real, g.imag]), last)
        return parts[0::2] + 1j * parts[1::2]
