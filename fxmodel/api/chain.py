"""The one wiring of the down-converter and the core, in integers or in floats."""

from collections.abc import Sequence

import numpy as np

from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.design.downconverter import DownconverterDesign, downconverter_for
from fxmodel.fixed.datapath import FixedDatapath
from fxmodel.fixed.downconverter import FixedDownconverter
from fxmodel.reference.datapath import FloatDatapath
from fxmodel.reference.downconverter import FloatDownconverter
from fxmodel.stream.core import core_for
from fxmodel.stream.datapath import Corrected
from fxmodel.stream.sideband import Sideband, near_rails
from fxmodel.words.arithmetic import Array, Codes, Flags

Baseband = tuple[Array, Codes, Flags | bool]  # the core's samples, markers and clipping


class Downconversion:
    """The down-converter, with the markers and the clipping that pass beside it.

    `saturations`, `near_rails` and, if traced, `nodes` describe the latest chunk.
    """

    def __init__(self, design: DownconverterDesign, fixed: bool = True, trace: bool = False):
        self.saturations: dict[str, int] = {}
        self.nodes: dict[str, Array] = {}
        self.near_rails: Flags
        self._design, self._fixed, self._trace = design, fixed, trace
        self._phase_step = design.phase_step
        self._taps: Sequence[float] | None = None
        self._start()

    def retune(self, phase_step: int) -> None:
        self._phase_step = phase_step
        self._converter.retune(phase_step)

    def load_taps(self, taps: Sequence[float]) -> None:
        self._converter.load_taps(taps)
        self._taps = taps

    def push(self, adc: Array, starts: Codes, last: bool) -> Baseband:
        converter = self._converter
        before = converter.saturations if isinstance(converter, FixedDownconverter) else 0
        samples: Array = converter.push(adc, last)
        if isinstance(converter, FixedDownconverter):
            self.saturations = {"filter": converter.saturations - before}
            self.nodes = dict(converter.nodes)
            if not self._trace:  # one type, so that each loop is compiled once
                samples = samples.astype(np.int32, copy=False)
        self.near_rails = near_rails(adc, self._design.formats.adc)
        markers, clipped = self._sideband.push(starts, self.near_rails, samples.shape[-1])
        if last:
            self._start()
        return samples, markers, clipped

    def _start(self) -> None:
        """The end of a stream empties the down-converter, but leaves what the registers hold."""
        design = self._design
        self._sideband = Sideband(design.decimate)
        self._converter = (
            FixedDownconverter(design, self._trace) if self._fixed else FloatDownconverter(design)
        )
        self._converter.retune(self._phase_step)
        if self._taps is not None:
            self._converter.load_taps(self._taps)


class Chain:
    """From the ADC if the configuration has an IF and `from_adc` is set, or else from d and g.

    In integers the samples are codes: (i and q, streams, samples) from the ADC, or the four parts
    of d and g. In floats they are complex: (streams, samples), or (d and g, streams, samples).
    `saturations`, `baseband` and, if traced, `nodes` describe the latest chunk.
    """

    def __init__(
        self, cfg: Config, fixed: bool = True, trace: bool = False, from_adc: bool = True
    ) -> None:
        self.design = design = design_for(cfg)
        self.downconverter = downconverter_for(cfg) if from_adc else None
        self.downconversion = (
            Downconversion(self.downconverter, fixed, trace) if self.downconverter else None
        )
        self.datapath = FixedDatapath(design, trace) if fixed else None
        self._core = core_for(design, self.datapath or FloatDatapath(design))
        self.controls = self._core.sequencer
        self.saturations: dict[str, int] = {}
        self.nodes: dict[str, Array] = {}
        self.baseband: Baseband

    def push(
        self, samples: Array, starts: Codes, last: bool = False, clipped: Flags | bool = False
    ) -> Corrected:
        """`starts` are the indices in this chunk that carry a marker; `last` ends the stream.

        `clipped` goes with d and g that come from another chain's `baseband`.
        """
        self.baseband = samples, starts, clipped
        if self.downconversion:
            self.baseband = self.downconversion.push(samples, starts, last)
        corrected = self._core.push(*self.baseband, last)
        self.saturations, self.nodes = {}, {}
        for part in (self.downconversion, self.datapath):
            if part:
                self.saturations |= part.saturations
                self.nodes |= part.nodes
        return corrected
