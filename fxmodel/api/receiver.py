"""The whole receiver, from ADC samples."""

from collections.abc import Sequence
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from fxmodel.api.adc import adc_codes
from fxmodel.api.model import Model, Result, complex_array, require_finite
from fxmodel.config import Config
from fxmodel.design.downconverter import PHASE_BITS
from fxmodel.errors import FxmodelError
from fxmodel.stream.framer import NO_INDICES
from fxmodel.words.arithmetic import Signal


class Receiver(Model):
    """`fxmodel_receiver`, fed in chunks. Their results, joined, equal the result of one piece."""

    def __init__(
        self, cfg: Config | None = None, *, fixed: bool = True, trace: bool = False
    ) -> None:
        super().__init__(cfg, fixed, trace, from_adc=True)
        if not (self._chain.downconverter and self._chain.downconversion):
            raise FxmodelError(
                "a Receiver needs a down-converter: set downconverter.rate_hz and if_hz, or give "
                "d and g to a Stream"
            )
        self._downconverter = self._chain.downconverter
        self._downconversion = self._chain.downconversion

    def push(
        self, adc: ArrayLike, *, markers: ArrayLike | None = None, last: bool = False
    ) -> Result:
        """Return what this chunk of complex samples, of full scale +-1, releases.

        `markers` flags the ADC samples that start a frame, or lists their indices in this chunk.
        Without it, a method that works in blocks gets none; the others' frames lie back to back.
        `last` is tlast: it ends the stream, unless `frame.tlast` lets it pass.
        """
        return self._push(complex_array(adc, "adc"), markers, last and self._tlast_ends)

    def flush(self) -> Result:
        """End the stream and release everything, whatever `frame.tlast` is."""
        return self._push(np.zeros((*(self._shape or ()), 0), complex), None, True)

    def _push(self, adc: Signal, markers: ArrayLike | None, ends: bool) -> Result:
        design, word = self._chain.design, self._downconverter.formats.adc
        if markers is None and design.method.in_blocks:
            markers = NO_INDICES
        starts = self._starts(
            markers, adc.shape, design.cfg.frame.length * self._downconverter.decimate
        )
        with self._counting(adc.size):
            pairs = adc.ravel().view(float).reshape(-1, 2)
            if self._chain.datapath and (quantised := adc_codes(pairs, 1.0, word)):
                codes, clipped = quantised
                return self._run(codes.reshape(2, *adc.shape), starts, ends, {"adc": clipped})
            require_finite(adc, "adc")
            return self._run(adc[None], starts, ends, {})

    def control(
        self,
        *,
        bypass: bool | None = None,
        freeze: bool | None = None,
        clear: bool = False,
        load: complex | None = None,
        if_hz: float | None = None,
        equaliser: Sequence[float] | None = None,
    ) -> None:
        """As `Stream.control`. `if_hz` and the `equaliser`'s taps act from the next ADC sample."""
        step = None if if_hz is None else self._phase_step(if_hz)
        taps = None if equaliser is None else self._taps(equaliser)
        super().control(bypass=bypass, freeze=freeze, clear=clear, load=load)
        if step is not None:
            self._downconversion.retune(step)
        if taps is not None:
            self._downconversion.load_taps(taps)

    def _phase_step(self, if_hz: float) -> int:
        rate_hz = self._chain.design.cfg.downconverter.rate_hz
        if rate_hz is None:
            raise FxmodelError("if_hz needs the ADC's sample rate: set downconverter.rate_hz")
        low, high = (cycles * rate_hz for cycles in self._downconverter.tuning_range)
        slack = rate_hz / 2**PHASE_BITS
        if not isinstance(if_hz, Real) or not low - slack <= abs(float(if_hz)) <= high + slack:
            raise FxmodelError(
                f"if_hz is {if_hz!r:.40}, and this filter serves {low:g} to {high:g} Hz of either "
                "sign: choose an IF in that range, or configure another receiver"
            )
        return round(float(if_hz) / rate_hz * 2**PHASE_BITS) % 2**PHASE_BITS

    def _taps(self, equaliser: Sequence[float]) -> Sequence[float]:
        cfg = self._chain.design.cfg
        taps = cfg.replace(equaliser={"taps": equaliser}).equaliser.taps or ()
        if len(taps) != len(cfg.equaliser.taps or ()):
            raise FxmodelError(
                f"this receiver's equaliser has {len(cfg.equaliser.taps or ())} taps, not "
                f"{len(taps)}: give that many, or set equaliser.taps in its configuration"
            )
        return taps
