"""A real FIR on the Q rail, with I delayed to match."""

from collections.abc import Sequence

import numpy as np

from fxmodel.design.downconverter.equaliser import EqualiserDesign
from fxmodel.reference.equaliser import Line, convolved
from fxmodel.words.arithmetic import Codes, Flags, narrow


class FixedEqualiser:
    """`sums` and `saturated` describe the latest chunk's outputs."""

    def __init__(self, design: EqualiserDesign) -> None:
        self.sums: Codes = np.zeros(0, dtype=np.int64)
        self.saturated: Flags = np.zeros(0, dtype=bool)
        self._design = design
        self._line = Line(design.delay)
        self._taps = design.tap_codes

    def load_taps(self, taps: Sequence[float]) -> None:
        self._taps = self._design.tap.rom_codes(np.array(taps, dtype=float))

    def push(self, samples: Codes, last: bool = False) -> Codes:
        """(i, q) to (i, q). Output n is centred on input n, as in the float version."""
        design = self._design
        centres, line = self._line.push(samples, last)
        self.sums = convolved(line[1], self._taps)
        q, self.saturated = narrow(self.sums[None], design.sum, design.output)
        return np.stack([centres[0] << (design.output.fraction - design.source.fraction), q[0]])
