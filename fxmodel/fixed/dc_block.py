"""Takes the running mean away from the ADC's codes. reference/dc_block.py defines the mean."""

from types import ModuleType

import numpy as np

from fxmodel.design.downconverter import DC_MEMORY_BITS, DownconverterFormats
from fxmodel.reference.dc_block import LAG, FloatDcBlock
from fxmodel.words.arithmetic import Array, narrow


class FixedDcBlock(FloatDcBlock):
    """`saturations` counts the samples that lay more than full scale from the mean."""

    def __init__(self, formats: DownconverterFormats) -> None:
        super().__init__()
        self.saturations = 0
        self._word = formats.centred
        self._finer = formats.centred.fraction - formats.adc.fraction

    def push(self, rails: Array, loops: ModuleType | None = None) -> Array:
        if loops:
            self._begin(rails.shape[1], np.dtype(np.int64))
            exact: Array = np.empty(rails.shape, np.int32)
            loops.dc_block(rails, self._finer, self._levels, self._counts, exact)
        else:
            exact = super().push(rails.astype(np.int64) << self._finer)
        narrowed, saturated = narrow(exact, self._word, self._word)
        self.saturations += int(np.count_nonzero(saturated))
        return narrowed

    @staticmethod
    def _over_power_of_two(total: Array, bits: int) -> Array:
        # Dropping bits leaves no bias: the total grows until the mean takes out all that goes in.
        return total >> bits

    def _forget(self, total: Array, samples: Array, means: Array) -> Array:
        """Each pass makes at least LAG more means right, and in practice ten settle them all."""
        lagging, own = means[:, :-LAG], means[:, LAG:]
        own[:] = means[:, LAG - 1, None]
        for _ in range(0, samples.shape[1], LAG):
            totals = total + (samples - lagging).cumsum(axis=1)
            better = self._over_power_of_two(totals, DC_MEMORY_BITS)
            if np.array_equal(better, own):
                break
            own[:] = better
        return np.asarray(totals[:, -1:])
