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
from fxmodel.stream.decimator import Cascade, pieces
from fxmodel.stream.phase import Phase
from fxmodel.words.arithmetic import Array, Codes

_LOOPS = "fxmodel.fixed.compiled_cascade"
_COMPILED_PIECE = 1 << 19  # the loop cuts it further


class FixedDownconverter:
    """Streams side by side, up to their tlast. With `trace`, `nodes` describes the latest chunk."""

    def __init__(self, downconverter: DownconverterDesign, trace: bool = False) -> None:
        self.nodes: dict[str, Codes] = {}
        self._downconverter, self._trace = downconverter, trace
        self._conditioners = Conditioners(downconverter, "fixed")
        self._phase = Phase(downconverter.phase_step)
        self._cascade = Cascade(downconverter.filters, downconverter.cascade.delay)
        self._saturations = 0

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
        if loops := compiled_loops(adc[0].size, _LOOPS):
            outputs = [self._in_loops(loops, *each) for each in pieces(adc, last, _COMPILED_PIECE)]
        else:
            outputs = [self._converted(*each) for each in pieces(adc, last)]
        return outputs[0] if len(outputs) == 1 else np.concatenate(outputs, axis=-1)

    def _in_loops(self, loops: ModuleType, adc: Array, last: bool) -> Array:
        design, samples = self._downconverter, self._conditioned(adc, last)
        if last:
            samples = np.pad(samples, [(0, 0), (0, 0), (0, design.cascade.delay)])
        phase = self._phase.take(samples.shape[-1])
        outputs, saturated = loops.mixed_and_filtered(samples, phase, design, self._cascade.kept)
        self._saturations += saturated
        return outputs

    def _converted(self, adc: Array, last: bool) -> Array:
        design = self._downconverter
        samples = self._conditioned(self._node("adc", adc.astype(np.int64, order="C")), last)
        count = samples.shape[-1]
        carrier = oscillator(*self._phase.take(count), count, design.oscillator)[:, None]
        mixed = np.stack(mixer(samples, self._node("oscillator", carrier), design.mixer.shift))
        return self._cascade.push(self._node("mixer", mixed), last, self._filtered)

    def _conditioned(self, samples: Array, last: bool) -> Array:
        for name, model in self._conditioners.items():
            samples = self._node(name, model.push(samples, last))
            self.nodes |= model.nodes if self._trace else {}
        return samples

    def _filtered(self, stage: FilterStage, line: Array) -> Array:
        sums, output, saturated = fir(line, stage)
        self._saturations += int(np.count_nonzero(saturated))
        self._node(f"{self._downconverter.cascade.name_of(stage)}_sum", sums)
        return output

    def _node(self, name: str, codes: Array) -> Array:
        if self._trace:
            self.nodes[name] = codes
        return codes
