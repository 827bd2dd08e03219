"""A real FIR on the Q rail, with I delayed to match."""

from collections.abc import Sequence

import numpy as np

from fxmodel.design.downconverter.equaliser import EqualiserDesign
from fxmodel.reference.equaliser import Line, convolved
from fxmodel.words.arithmetic import Array, Codes, Flags, narrow


class FixedEqualiser:
    """`nodes` and `saturated` describe the latest chunk's outputs."""

    def __init__(self, design: EqualiserDesign) -> None:
        self.saturations = 0
        self.nodes: dict[str, Array] = {}
        self.saturated: Flags = np.zeros(0, dtype=bool)
        self._design = design
        self._line = Line(design.delay)
        self._taps = design.tap_codes

    def load_taps(self, taps: Sequence[float]) -> None:
        self._taps = self._design.tap.rom_codes(np.array(taps, dtype=float))

    def push(self, samples: Array, last: bool = False) -> Codes:
        """(i, q) to (i, q). Output n is centred on input n, as in the float version."""
        design = self._design
        centres, line = self._line.push(samples.astype(np.int64), last)
        sums = self.nodes[f"{design.name}_sum"] = convolved(line[1], self._taps)
        q, self.saturated = narrow(sums[None], design.sum, design.output)
        self.saturations += int(np.count_nonzero(self.saturated))
        return np.stack([centres[0] << (design.output.fraction - design.source.fraction), q[0]])


Conditioner = FixedEqualiser
