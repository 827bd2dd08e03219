"""The bit-true blocks, wired as in the RTL."""

from types import ModuleType

import numpy as np

from fxmodel.design import Design
from fxmodel.fixed.compensator import compensator
from fxmodel.fixed.frame_sums import frame_sums
from fxmodel.fixed.moments import Moments, forget
from fxmodel.fixed.normaliser import normaliser
from fxmodel.fixed.pair import pair
from fxmodel.fixed.projection import projection
from fxmodel.fixed.q_rom import q_rom
from fxmodel.fixed.sample_sums import sample_sums
from fxmodel.fixed.solve import solve
from fxmodel.fixed.speed import compiled_loops
from fxmodel.fixed.tracker import track
from fxmodel.fixed.weigher import Weigher
from fxmodel.stream.datapath import Estimates
from fxmodel.stream.lists import in_lists
from fxmodel.stream.tracker import Tracker
from fxmodel.stream.weight_choice import Events
from fxmodel.words.arithmetic import Array, Codes, Flags, narrow

_ESTIMATOR_LOOPS = "fxmodel.fixed.compiled_estimator"
_LONGEST_COPY = 1 << 18


class FixedDatapath:
    """`saturations` and, if traced, `nodes` describe the latest chunk."""

    dtype: type = np.int64

    def __init__(self, design: Design, trace: bool = False) -> None:
        self.saturations = {"projected": 0, "output": 0}
        self.nodes: dict[str, Array] = {}
        self._design = design
        self._trace = trace
        self._moments = Moments(design)
        self._weigher, self._tracker = Weigher(design), Tracker(design)

    def frame_sums(self, windows: Codes) -> Codes:
        if not self._design.table:
            sums = self._plain_sums(windows)
        else:
            sums = frame_sums(
                self._projected(windows),
                self._design.method.regresses,
                self._design.method.in_blocks,
            )
        self._record(sums=sums)
        return sums

    def block_sums(self, windows: Codes) -> Codes:
        sums = self._plain_sums(windows)
        self._record(block_sums=sums)
        return sums

    def clipped_or_muted(self, samples: Codes) -> Flags:
        word = self._design.formats.input
        if loops := self._loops(samples[0].size):
            flags = np.empty(samples.shape[1:], bool)
            loops.clipped_or_muted(
                np.ascontiguousarray(samples.reshape(4, -1)), word.highest, flags.ravel()
            )
            return flags
        flags = np.bitwise_or.reduce(samples, axis=0) == 0
        if samples.min(initial=0) == word.lowest or samples.max(initial=0) == word.highest:
            flags |= np.any((samples == word.lowest) | (samples == word.highest), axis=0)
        return np.asarray(flags)

    def estimate(self, sums: Codes, restart: Flags) -> Estimates:
        loops = self._loops(sums[0].size * self._design.cfg.frame.length, _ESTIMATOR_LOOPS)
        moments, low_energy = self._moments.push(sums, restart, loops.forget if loops else forget)
        self._record(low_energy=low_energy)
        return Estimates.of_frames(self._solve(moments, loops), low_energy, sums)

    def estimate_weighted(self, sums: Codes, events: Events) -> Estimates:
        loops = self._loops(sums[0].size * self._design.cfg.estimator.block, _ESTIMATOR_LOOPS)
        addends, weights = self._weigher.push(sums, events, loops)
        recursions = (loops.track, loops.history) if loops else (in_lists(track), None)
        held = self._tracker.push(addends, weights, events, forget, *recursions)
        if self._trace:
            flags = np.broadcast_arrays(events.training, events.skipped, events.clipped)
            self._record(event_sums=sums, event=np.stack(flags), addend=addends)
        self._record(low_energy=weights.low_energy, rejected=weights.rejected)
        if self._design.cfg.estimator.track:
            self._record(rises=weights.rises)
        solved = self._solve(held.moments, loops)
        return Estimates.of_events(solved, held, (addends, weights), events.due)

    def compensate(self, samples: Codes, coefficients: Codes, lengths: Codes) -> Codes:
        formats = self._design.formats
        if loops := self._loops(samples[0].size):
            output = np.empty((2, *samples.shape[1:]), samples.dtype)
            shift = formats.correction.fraction - formats.output.fraction
            words = formats.coefficient.fraction, shift, formats.output.highest
            self.saturations["output"] = loops.compensate(
                np.ascontiguousarray(samples),
                np.ascontiguousarray(coefficients),
                lengths,
                words,
                output,
            )
            return output
        pairs = pair(np.asarray(samples, dtype=np.int64))
        applied = np.repeat(coefficients, lengths, axis=-1)
        correction, output, saturated = compensator(pairs, applied, formats)
        self.saturations["output"] = int(np.count_nonzero(saturated))
        self._record(input=samples, pair=pairs, correction=correction, output=output)
        return output

    def _plain_sums(self, windows: Codes) -> Codes:
        balance = self._design.method.in_blocks
        if not (loops := self._loops(windows[0].size)):
            return sample_sums(windows, balance)
        sums = np.empty((4, *windows.shape[1:3]), dtype=np.int64)
        loops.sample_sums(_plain(windows), sums)
        return sums[: 3 + balance]

    def _projected(self, windows: Codes) -> Codes:
        table, formats = self._design.table, self._design.formats
        assert table
        if loops := self._loops(windows[0, ..., :1].size * self._design.cfg.frame.length):
            mac = np.empty((*windows.shape[:-1], self._design.rows), dtype=np.int64)
            loops.project(_plain(windows), table.entries, mac)
            rows, saturated = narrow(mac, formats.mac, formats.projected)
        else:
            pairs = np.stack(pair(windows), dtype=np.int64)
            mac, rows, saturated = projection(pairs, q_rom(table), formats)
        self.saturations["projected"] = int(np.count_nonzero(saturated))
        self._record(mac=mac, projected=rows)
        return rows

    def _solve(self, moments: Codes, loops: ModuleType | None) -> tuple[Codes, Flags]:
        design, formats = self._design, self._design.formats
        if loops:
            return loops.solved(moments, design)
        mantissas, shift = normaliser(moments, formats.moments, formats.mantissa, design.max_shift)
        coefficients, out_of_range, inner_nodes = solve(mantissas, design)
        self._record(moments=moments, mantissa=mantissas, shift=shift, **inner_nodes)
        self._record(coefficient=coefficients, out_of_range=out_of_range)
        return coefficients, ~out_of_range

    def _loops(self, samples: int, *module: str) -> ModuleType | None:
        return None if self._trace else compiled_loops(samples, *module)

    def _record(self, **nodes: Array | tuple[Codes, ...]) -> None:
        if self._trace:
            self.nodes |= {name: np.asarray(codes) for name, codes in nodes.items()}


def _plain(windows: Codes) -> Codes:
    """Numba compiles for each layout, and a live stream cannot wait, so short views are copied."""
    is_plain = windows.flags.c_contiguous and windows.flags.writeable
    return windows if is_plain or windows[0].size > _LONGEST_COPY else windows.copy()
