"""The bit-true blocks, wired as in the RTL."""

from types import ModuleType

import numpy as np

from fxmodel.blocks.compensator import compensator
from fxmodel.blocks.frame_sums import frame_sums
from fxmodel.blocks.moments import Moments, forget
from fxmodel.blocks.normaliser import normaliser
from fxmodel.blocks.pair import pair
from fxmodel.blocks.projection import projection
from fxmodel.blocks.q_rom import q_rom
from fxmodel.blocks.solve import solve
from fxmodel.blocks.speed import compiled_loops
from fxmodel.design import Design
from fxmodel.stream.corrector import Estimates
from fxmodel.stream.framer import Frames
from fxmodel.words.arithmetic import Array, Codes, Flags, narrow


class FixedDatapath:
    """`saturations` and, if traced, `nodes` describe the latest chunk."""

    dtype: type = np.int64

    def __init__(self, design: Design, trace: bool = False) -> None:
        self.window = design.window
        self.saturations = {"projected": 0, "output": 0}
        self.nodes: dict[str, Array] = {}
        self._design = design
        self._trace = trace
        self._moments = Moments(design)

    def estimate(self, frames: Frames, counted: Flags, restart: Flags) -> Estimates:
        design, loops = self._design, self._loops(frames.samples)
        rows = self._rows(frames.windows(counted, design.window), loops)
        sums = frame_sums(rows, design.least_squares)
        moments, low_energy = self._moments.push(sums, restart, loops.forget if loops else forget)
        mantissas, shift = normaliser(moments, design)
        coefficients, out_of_range, inner_nodes = solve(mantissas, design)
        self._record(sums=sums, moments=moments, mantissa=mantissas, shift=shift, **inner_nodes)
        self._record(coefficient=coefficients, low_energy=low_energy, out_of_range=out_of_range)
        return Estimates(coefficients, low_energy, out_of_range & ~low_energy)

    def compensate(self, samples: Codes, coefficients: Codes, lengths: Codes) -> Codes:
        formats = self._design.formats
        if loops := self._loops(samples):
            output = np.empty_like(samples, shape=(2, *samples.shape[1:]))
            shift = formats.correction.fraction - formats.output.fraction
            words = formats.coefficient.fraction, shift, formats.output.highest
            self.saturations["output"] = loops.compensate(
                samples, coefficients, lengths, words, output
            )
            return output
        pairs = pair(np.asarray(samples, dtype=np.int64))
        applied = np.repeat(coefficients, lengths, axis=-1)
        correction, output, saturated = compensator(pairs, applied, formats)
        self.saturations["output"] = int(np.count_nonzero(saturated))
        self._record(input=samples, pair=pairs, correction=correction, output=output)
        return output

    def _rows(self, windows: Codes, loops: ModuleType | None) -> Codes:
        """What the moments are made of: projected rows, or in the blind estimator the samples."""
        table, formats = self._design.table, self._design.formats
        if table and loops:
            mac = np.empty((*windows.shape[:-1], self._design.rows), dtype=np.int64)
            loops.project(windows, np.array(table.entries), mac)
            rows, saturated = narrow(mac, formats.mac, formats.projected)
        else:
            pairs = np.stack(pair(windows), dtype=np.int64)
            if not table:
                return pairs
            mac, rows, saturated = projection(pairs, q_rom(table), formats)
        self.saturations["projected"] = int(np.count_nonzero(saturated))
        self._record(mac=mac, projected=rows)
        return rows

    def _loops(self, samples: Codes) -> ModuleType | None:
        return None if self._trace else compiled_loops(samples[0].size)

    def _record(self, **nodes: Array | tuple[Codes, ...]) -> None:
        if self._trace:
            self.nodes |= {name: np.asarray(codes) for name, codes in nodes.items()}
