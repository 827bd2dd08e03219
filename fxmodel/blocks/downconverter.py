"""ADC codes to d and g."""

import numpy as np

from fxmodel.blocks.mixer import mixer
from fxmodel.blocks.oscillator import oscillator
from fxmodel.design.frontend import Frontend
from fxmodel.stream.decimator import Decimator
from fxmodel.words.arithmetic import Codes, narrow


class FixedDownconverter:
    """One stream, up to its tlast. `nodes` describes the latest chunk."""

    def __init__(self, frontend: Frontend) -> None:
        self.saturations = 0
        self.nodes: dict[str, Codes] = {}
        self._frontend = frontend
        self._decimator = Decimator(frontend.tap_codes, frontend.decimate)

    def push(self, adc: Codes, last: bool = False) -> Codes:
        """(i, q) to (d_re, d_im, g_re, g_im)."""
        formats = self._frontend.formats
        carrier = oscillator(self._decimator.taken, adc.shape[-1], self._frontend)
        mixed = mixer(adc, carrier, formats)
        sums = self._decimator.push(mixed, last)
        output, saturated = narrow(sums, formats.fir_sum, formats.input)
        self.saturations += int(np.count_nonzero(saturated))
        self.nodes = {"adc": adc, "oscillator": carrier, "mixer": mixed, "fir_sum": sums}
        return output
