"""Takes the running mean away from the ADC's codes. reference/dc_block.py defines the mean."""

from itertools import accumulate
from types import ModuleType

import numpy as np

from fxmodel.design.downconverter import DC_MEMORY_BITS
from fxmodel.design.downconverter.dc_block import DcBlockDesign
from fxmodel.reference.dc_block import FloatDcBlock
from fxmodel.words.arithmetic import Array, narrow


class FixedDcBlock(FloatDcBlock):
    """`saturations` counts the samples that lay more than full scale from the mean."""

    def __init__(self, design: DcBlockDesign) -> None:
        super().__init__(design)
        self.saturations = 0
        self._word = design.output
        self._finer = design.output.fraction - design.source.fraction

    def push(self, rails: Array, loops: ModuleType | None = None) -> Array:
        if loops and self._design.memory_bits == DC_MEMORY_BITS:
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
        lag, bits = self._design.lag, self._design.memory_bits
        if lag == 1:
            totals = np.array(
                [
                    list(accumulate(rail, lambda held, new: held + new - (held >> bits)))[1:]
                    for rail in np.hstack([total, samples]).tolist()
                ]
            )
            means[:, 1:] = totals >> bits
            return totals[:, -1:]
        # Each pass makes at least `lag` more means right, and in practice ten settle them all.
        lagging, own = means[:, :-lag], means[:, lag:]
        own[:] = means[:, lag - 1, None]
        for _ in range(0, samples.shape[1], lag):
            totals = total + (samples - lagging).cumsum(axis=1)
            better = self._over_power_of_two(totals, bits)
            if np.array_equal(better, own):
                break
            own[:] = better
        return np.asarray(totals[:, -1:])
