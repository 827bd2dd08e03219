"""ADC codes to d and g."""

from collections.abc import Sequence

import numpy as np

from fxmodel.blocks.mixer import mixer
from fxmodel.blocks.oscillator import oscillator
from fxmodel.design.frontend import Frontend
from fxmodel.stream.decimator import Decimator
from fxmodel.stream.phase import Phase
from fxmodel.words.arithmetic import Codes, narrow


class FixedDownconverter:
    """Streams side by side, up to their tlast. With `trace`, `nodes` describes the latest chunk."""

    def __init__(self, frontend: Frontend, trace: bool = False) -> None:
        self.saturations = 0
        self.nodes: dict[str, Codes] = {}
        self._frontend, self._trace = frontend, trace
        self._phase = Phase(frontend.phase_step)
        self._decimator = Decimator(frontend.tap_codes, frontend.decimate)

    def retune(self, phase_step: int) -> None:
        self._phase.step = phase_step

    def load_taps(self, taps: Sequence[float]) -> None:
        raise NotImplementedError

    def push(self, adc: Codes, last: bool = False) -> Codes:
        """(i, q) to (d_re, d_im, g_re, g_im), each (streams, samples)."""
        formats, count = self._frontend.formats, adc.shape[-1]
        carrier = oscillator(*self._phase.take(count), count, self._frontend)
        mixed = mixer(adc, carrier, formats)
        sums = self._decimator.push(mixed, last)
        output, saturated = narrow(sums, formats.fir_sum, formats.input)
        self.saturations += int(np.count_nonzero(saturated))
        if self._trace:
            self.nodes = {
                "adc": adc,
                "oscillator": carrier[:, None],
                "mixer": mixed,
                "fir_sum": sums,
            }
        return output
