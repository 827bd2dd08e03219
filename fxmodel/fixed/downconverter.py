"""ADC codes to d and g."""

from collections.abc import Sequence
from types import ModuleType

import numpy as np

from fxmodel.design.downconverter import DownconverterDesign
from fxmodel.design.downconverter.cascade import FilterStage
from fxmodel.fixed.fir import fir
from fxmodel.fixed.mixer import mixer
from fxmodel.fixed.oscillator import oscillator
from fxmodel.fixed.speed import compiled_loops
from fxmodel.reference.downconverter import Conditioners
from fxmodel.stream.decimator import Cascade, output_count, pieces
from fxmodel.stream.phase import Phase
from fxmodel.words.arithmetic import Array, Codes

_LOOPS = "fxmodel.fixed.compiled_downconverter"
_COMPILED_PIECE = 1 << 16  # narrower words, and less time for Python to share


class FixedDownconverter:
    """Streams side by side, up to their tlast. With `trace`, `nodes` describes the latest chunk."""

    def __init__(self, downconverter: DownconverterDesign, trace: bool = False) -> None:
        self.nodes: dict[str, Codes] = {}
        self._downconverter, self._trace = downconverter, trace
        self._conditioners = Conditioners(downconverter, "fixed")
        self._phase = Phase(downconverter.phase_step)
        self._cascade = Cascade(downconverter.filters, downconverter.cascade.delay)
        self._saturations = 0
        self._loops: ModuleType | None = None

    @property
    def saturations(self) -> int:
        """Samples that saturated, in any stage."""
        return self._saturations + sum(each.saturations for each in self._conditioners.values())

    def retune(self, phase_step: int) -> None:
        self._phase.step = phase_step

    def load_taps(self, taps: Sequence[float]) -> None:
        self._conditioners.load_taps(taps)

    def push(self, adc: Array, last: bool = False) -> Array:
        """(i, q) to (d_re, d_im, g_re, g_im), each (streams, samples). Long inputs give int32."""
        if self._trace:
            return self._converted(adc, last)
        self._loops = compiled_loops(adc[0].size, _LOOPS)
        each = pieces(adc, last, _COMPILED_PIECE) if self._loops else pieces(adc, last)
        return np.concatenate([self._converted(*piece) for piece in each], axis=-1)

    def _converted(self, adc: Array, last: bool) -> Array:
        samples = self._node("adc", adc.astype(np.int32 if self._loops else np.int64, order="C"))
        for name, model in self._conditioners.items():
            samples = self._node(name, model.push(samples, last))
            self.nodes |= model.nodes if self._trace else {}
        return self._cascade.push(self._mixed(samples), last, self._filtered)

    def _mixed(self, samples: Array) -> Array:
        downconverter, count = self._downconverter, samples.shape[-1]
        phase, shift = self._phase.take(count), downconverter.mixer.shift
        if self._loops:
            mixed = np.empty((4, *samples.shape[1:]), np.int32)
            table = downconverter.oscillator.sine, downconverter.oscillator.slopes
            self._loops.mix(np.ascontiguousarray(samples, np.int32), *phase, *table, shift, mixed)
            return mixed
        carrier = oscillator(*phase, count, downconverter.oscillator)[:, None]
        self._node("oscillator", carrier)
        return self._node("mixer", np.stack(mixer(samples, carrier, shift)))

    def _filtered(self, stage: FilterStage, line: Array) -> Array:
        codes, factor = stage.low_pass.codes, stage.low_pass.factor
        if self._loops:
            outputs = np.empty((*line.shape[:-1], output_count(line, codes, factor)), np.int32)
            words = stage.sum.fraction - stage.output.fraction, stage.output.highest
            line = np.ascontiguousarray(line, np.int32)
            self._saturations += self._loops.fir(line, codes, factor, *words, outputs)
            return outputs
        sums, output, saturated = fir(line, stage)
        self._saturations += int(np.count_nonzero(saturated))
        self._node(f"{self._downconverter.cascade.name_of(stage)}_sum", sums)
        return output

    def _node(self, name: str, codes: Array) -> Array:
        if self._trace:
            self.nodes[name] = codes
        return codes
