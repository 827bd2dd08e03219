"""ADC codes to d and g."""

from collections.abc import Sequence
from types import ModuleType

import numpy as np

from fxmodel.design.downconverter import DownconverterDesign
from fxmodel.design.downconverter.cascade import Stage
from fxmodel.fixed.dc_block import FixedDcBlock
from fxmodel.fixed.equaliser import FixedEqualiser
from fxmodel.fixed.fir import fir
from fxmodel.fixed.mixer import mixer
from fxmodel.fixed.oscillator import oscillator
from fxmodel.fixed.speed import compiled_loops
from fxmodel.reference.downconverter import with_equaliser
from fxmodel.stream.decimator import Cascade, output_count, pieces
from fxmodel.stream.phase import Phase
from fxmodel.words.arithmetic import Array, Codes

_LOOPS = "fxmodel.fixed.compiled_downconverter"


class FixedDownconverter:
    """Streams side by side, up to their tlast. With `trace`, `nodes` describes the latest chunk."""

    def __init__(self, downconverter: DownconverterDesign, trace: bool = False) -> None:
        self.nodes: dict[str, Codes] = {}
        self._downconverter, self._trace = downconverter, trace
        self._dc_block = FixedDcBlock(downconverter.dc_block) if downconverter.dc_block else None
        self._equaliser = (
            FixedEqualiser(downconverter.equaliser) if downconverter.equaliser else None
        )
        self._phase = Phase(downconverter.phase_step)
        self._cascade = Cascade(downconverter.stages, len(downconverter.taps) // 2)
        self._saturations = 0
        self._loops: ModuleType | None = None

    @property
    def saturations(self) -> int:
        """Samples that saturated in dc_block, in the equaliser or at the output."""
        return self._saturations + (self._dc_block.saturations if self._dc_block else 0)

    def retune(self, phase_step: int) -> None:
        self._phase.step = phase_step

    def load_taps(self, taps: Sequence[float]) -> None:
        with_equaliser(self._equaliser).load_taps(taps)

    def push(self, adc: Array, last: bool = False) -> Codes:
        """(i, q) to (d_re, d_im, g_re, g_im), each (streams, samples)."""
        if self._trace:
            return self._converted(adc, last)
        self._loops = compiled_loops(adc[0].size, _LOOPS)
        outputs = [self._converted(*piece) for piece in pieces(adc, last)]
        return np.concatenate(outputs, axis=-1, dtype=np.int64)

    def _converted(self, adc: Array, last: bool) -> Array:
        samples = self._node("adc", adc.astype(np.int32 if self._loops else np.int64, order="C"))
        if self._dc_block:
            samples = self._node("dc_block", self._dc_block.push(samples, self._loops))
        if self._equaliser:
            samples = self._node("equaliser", self._equaliser.push(samples.astype(np.int64), last))
            self._node("equaliser_sum", self._equaliser.sums)
            self._saturations += int(np.count_nonzero(self._equaliser.saturated))
        return self._cascade.push(self._mixed(samples), last, self._filtered)

    def _mixed(self, samples: Array) -> Array:
        downconverter, count = self._downconverter, samples.shape[-1]
        phase, shift = self._phase.take(count), downconverter.formats.mixer_shift
        if self._loops:
            mixed = np.empty((4, *samples.shape[1:]), np.int32)
            table = downconverter.sine, downconverter.sine_slopes
            self._loops.mix(np.ascontiguousarray(samples, np.int32), *phase, *table, shift, mixed)
            return mixed
        carrier = self._node("oscillator", oscillator(*phase, count, downconverter)[:, None])
        return self._node("mixer", np.stack(mixer(samples, carrier, shift)))

    def _filtered(self, stage: Stage, line: Array) -> Array:
        codes, factor = stage.low_pass.codes, stage.low_pass.factor
        if self._loops:
            outputs = np.empty((*line.shape[:-1], output_count(line, codes, factor)), np.int32)
            words = stage.sum.fraction - stage.output.fraction, stage.output.highest
            line = np.ascontiguousarray(line, np.int32)
            self._saturations += self._loops.fir(line, codes, factor, *words, outputs)
            return outputs
        sums, output, saturated = fir(line, stage)
        self._saturations += int(np.count_nonzero(saturated))
        self._node(f"{self._downconverter.name_of(stage)}_sum", sums)
        return output

    def _node(self, name: str, codes: Array) -> Array:
        if self._trace:
            self.nodes[name] = codes
        return codes
