"""The core, from d and g."""

import numpy as np
from numpy.typing import ArrayLike

from fxmodel.api.model import Model, Result, complex_array, require_finite
from fxmodel.config import Config
from fxmodel.errors import FxmodelError
from fxmodel.fixed.speed import compiled_loops
from fxmodel.words.arithmetic import Array, Signal, to_codes


class Stream(Model):
    """The core, fed in chunks. The chunks' results, joined, equal the result of one piece."""

    def __init__(
        self, cfg: Config | None = None, *, fixed: bool = True, trace: bool = False
    ) -> None:
        super().__init__(cfg, fixed, trace, from_adc=False)

    def push(
        self, d: ArrayLike, g: ArrayLike, *, markers: ArrayLike | None = None, last: bool = False
    ) -> Result:
        """Return what this chunk releases: a frame waits until its training is complete.

        `markers` flags the samples that start a frame, or lists their indices in this chunk.
        Without it, frames lie back to back. `last` is tlast: it releases everything, unless
        `frame.tlast` lets it pass.
        """
        return self._push(d, g, markers, last and self._tlast_ends)

    def flush(self) -> Result:
        """End the stream and release everything, whatever `frame.tlast` is."""
        nothing = np.zeros((*(self._shape or ()), 0))
        return self._push(nothing, nothing, None, True)

    def _push(self, d: ArrayLike, g: ArrayLike, markers: ArrayLike | None, ends: bool) -> Result:
        d, g = complex_array(d, "d"), complex_array(g, "g")
        if d.shape != g.shape:
            raise FxmodelError(f"d is shaped {d.shape} and g {g.shape}: give both the same shape")
        starts = self._starts(markers, d.shape, self._chain.design.cfg.frame.length)
        with self._counting(d.size):
            samples, clipped = self._samples(d, g)
            counts = {"input": clipped} if self._chain.datapath else {}
            return self._run(samples, starts, ends, counts)

    def _samples(self, d: Signal, g: Signal) -> tuple[Array, int]:
        word, fixed = self._chain.design.formats.input, self._chain.datapath
        if fixed and (loops := compiled_loops(d.size)):
            codes = np.empty((4, d.size), dtype=np.int32)
            if loops.quantise(d.ravel(), g.ravel(), word.bits, codes):
                return codes.reshape(4, *d.shape), 0
        require_finite(d, "d")
        require_finite(g, "g")
        if not fixed:
            return np.stack([d, g]), 0
        exact, clipped = to_codes([d, g], word)
        return exact.astype(np.int32), clipped


def run_fixed(
    d: ArrayLike,
    g: ArrayLike,
    cfg: Config | None = None,
    *,
    markers: ArrayLike | None = None,
    trace: bool = False,
) -> Result:
    """Run the bit-true model on complex samples of full scale +-1, shaped (..., samples)."""
    return Stream(cfg, trace=trace)._push(d, g, markers, ends=True)


def run_float(
    d: ArrayLike, g: ArrayLike, cfg: Config | None = None, *, markers: ArrayLike | None = None
) -> Result:
    """`run_fixed` in float64: nothing is rounded or clipped."""
    return Stream(cfg, fixed=False)._push(d, g, markers, ends=True)
