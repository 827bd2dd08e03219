"""The one wiring of the down-converter and the core, in integers or in floats."""

from collections.abc import Sequence

from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.design.downconverter import DownconverterDesign, downconverter_for
from fxmodel.fixed.datapath import FixedDatapath
from fxmodel.fixed.downconverter import FixedDownconverter
from fxmodel.reference.datapath import FloatDatapath
from fxmodel.reference.downconverter import FloatDownconverter
from fxmodel.stream.by_blocks import ByBlocks
from fxmodel.stream.by_frames import ByFrames
from fxmodel.stream.datapath import Corrected
from fxmodel.stream.sideband import Sideband, near_rails
from fxmodel.words.arithmetic import Array, Codes, Flags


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
        self.datapath = FixedDatapath(design, trace) if fixed else None
        self._core = (ByBlocks if design.method.in_blocks else ByFrames)(
            design, self.datapath or FloatDatapath(design)
        )
        self.controls = self._core.sequencer
        self.saturations: dict[str, int] = {}
        self.nodes: dict[str, Array] = {}
        self.baseband: tuple[Array, Codes, Flags | bool]  # the core's samples, markers and clipping
        self._trace = trace
        self._phase_step: int | None = None
        self._taps: Sequence[float] | None = None
        self._converter: FixedDownconverter | FloatDownconverter | None = None
        self._sideband: Sideband

    def retune(self, phase_step: int) -> None:
        self._phase_step = phase_step
        if self._converter:
            self._converter.retune(phase_step)

    def load_taps(self, taps: Sequence[float]) -> None:
        self._taps = taps
        if self._converter:
            self._converter.load_taps(taps)

    def push(
        self, samples: Array, starts: Codes, last: bool = False, clipped: Flags | bool = False
    ) -> Corrected:
        """`starts` are the indices in this chunk that carry a marker; `last` is tlast.

        `clipped` goes with d and g that come from another chain's `baseband`.
        """
        self.saturations, self.nodes = {}, {}
        self.baseband = samples, starts, clipped
        if self.downconverter:
            self.baseband = self._downconverted(samples, starts, last, self.downconverter)
        corrected = self._core.push(*self.baseband, last)
        if self.datapath:
            self.saturations |= self.datapath.saturations
            self.nodes |= self.datapath.nodes
        return corrected

    def _downconverted(
        self, adc: Array, starts: Codes, last: bool, downconverter: DownconverterDesign
    ) -> tuple[Array, Codes, Flags]:
        converter = self._converter or self._start_stream(downconverter)
        self._converter = None if last else converter
        if isinstance(converter, FixedDownconverter):
            before = converter.saturations
            baseband: Array = converter.push(adc, last)
            self.saturations["filter"] = converter.saturations - before
            self.nodes |= converter.nodes
        else:
            baseband = converter.push(adc, last)
        clipped = near_rails(adc, downconverter.formats.adc)
        return baseband, *self._sideband.push(starts, clipped, baseband.shape[-1])

    def _start_stream(
        self, downconverter: DownconverterDesign
    ) -> FixedDownconverter | FloatDownconverter:
        """tlast empties the down-converter, but leaves what the registers hold."""
        self._sideband = Sideband(downconverter.decimate)
        converter = (
            FixedDownconverter(downconverter, self._trace)
            if self.datapath
            else FloatDownconverter(downconverter)
        )
        if self._phase_step is not None:
            converter.retune(self._phase_step)
        if self._taps is not None:
            converter.load_taps(self._taps)
        return converter
