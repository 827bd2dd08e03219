"""The bit-true blocks, wired as in the RTL."""

import numpy as np

from fxmodel.arithmetic import Array, Codes, Flags
from fxmodel.blocks.compensator import compensator
from fxmodel.blocks.frame_sums import frame_sums
from fxmodel.blocks.moments import Moments
from fxmodel.blocks.normaliser import normaliser
from fxmodel.blocks.pair import pair
from fxmodel.blocks.projection import projection
from fxmodel.blocks.q_rom import q_rom
from fxmodel.blocks.solve import solve
from fxmodel.design import Design
from fxmodel.stream.corrector import Estimates
from fxmodel.stream.framer import Frames


class FixedDatapath:
    """`saturations` and, if traced, `nodes` describe the latest chunk."""

    dtype: type = np.int64

    def __init__(self, design: Design, trace: bool = False) -> None:
        self.window = design.window
        self.saturations: dict[str, int] = {}
        self.nodes: dict[str, Array] = {}
        self._design = design
        self._trace = trace
        self._moments = Moments(design)

    def estimate(self, frames: Frames, counted: Flags, restart: Flags) -> Estimates:
        design = self._design
        rows = pair(frames.windows(counted, design.window))
        self.saturations["projected"] = 0
        if design.table:
            mac, rows, saturated = projection(rows, q_rom(design.table), design.formats)
            self.saturations["projected"] = int(np.count_nonzero(saturated))
            self._record(mac=mac, projected=rows)
        sums = frame_sums(rows, design.least_squares)
        moments, low_energy = self._moments.push(sums, restart)
        mantissas, shift = normaliser(moments, design)
        coefficients, out_of_range, inner_nodes = solve(mantissas, design)
        self._record(sums=sums, moments=moments, mantissa=mantissas, shift=shift, **inner_nodes)
        self._record(coefficient=coefficients, low_energy=low_energy, out_of_range=out_of_range)
        return Estimates(coefficients, low_energy, out_of_range & ~low_energy)

    def compensate(self, samples: Codes, coefficients: Codes, lengths: Codes) -> Codes:
        pairs = pair(samples)
        correction, output, saturated = compensator(
            pairs, np.repeat(coefficients, lengths, axis=-1), self._design.formats
        )
        self.saturations["output"] = int(np.count_nonzero(saturated))
        self._record(input=samples, pair=pairs, correction=correction, output=output)
        return output

    def _record(self, **nodes: Array) -> None:
        if self._trace:
            self.nodes.update(nodes)
