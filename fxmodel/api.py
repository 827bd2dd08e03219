"""The Python interface: complex samples in, corrected samples and estimates out."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fxmodel.blocks.datapath import FixedDatapath
from fxmodel.blocks.speed import compiled_loops
from fxmodel.config import Config
from fxmodel.design import design_for, fixed_design_for
from fxmodel.errors import FxmodelError
from fxmodel.reference.datapath import FloatDatapath
from fxmodel.reference.estimators import in_supported_range, to_coefficients, to_nu
from fxmodel.stream.corrector import Corrector
from fxmodel.words.arithmetic import Array, Codes, Flags, Format, Signal, to_codes, to_complex

if TYPE_CHECKING:
    from fxpmath import Fxp


@dataclass(frozen=True)
class Result:
    """`s_hat` is shaped (..., samples); `nu` and the three flags (..., frames)."""

    s_hat: Signal
    nu: Signal
    low_energy: Flags
    out_of_range: Flags
    cut_short: Flags
    saturations: dict[str, int]
    trace: "dict[str, Fxp]"


class Stream:
    """The core, fed in chunks. The chunks' results, joined, equal the result of one piece."""

    def __init__(
        self, cfg: Config | None = None, *, fixed: bool = True, trace: bool = False
    ) -> None:
        cfg = Config() if cfg is None else cfg
        if not isinstance(cfg, Config):
            raise FxmodelError(f"cfg is {cfg!r:.40}: pass fxmodel.Config() or load_config(path)")
        self._design = fixed_design_for(cfg) if fixed else design_for(cfg)
        self._fixed = FixedDatapath(self._design, trace) if fixed else None
        self._shape: tuple[int, ...] | None = None
        self._corrector = Corrector(self._design, self._fixed or FloatDatapath(self._design))
        self._position = 0

    def push(
        self, d: ArrayLike, g: ArrayLike, *, markers: ArrayLike | None = None, last: bool = False
    ) -> Result:
        """Return what this chunk releases: a frame waits until its training is complete.

        `markers` flags the samples that start a frame, or lists their indices in this chunk.
        Without it, frames lie back to back. `last` is tlast: it releases everything.
        """
        d, g = _complex_array(d, "d"), _complex_array(g, "g")
        if d.shape != g.shape:
            raise FxmodelError(f"d is shaped {d.shape} and g {g.shape}: give both the same shape")
        if self._shape not in (None, d.shape[:-1]):
            raise FxmodelError(
                f"this chunk holds {d.shape[:-1]} streams and the first held {self._shape}: "
                "keep the leading axes the same"
            )
        count = d.shape[-1]
        starts = self._starts(markers, count)
        samples, clipped = self._samples(d, g)
        samples = samples.reshape(len(samples), math.prod(d.shape[:-1]), count)
        self._shape = d.shape[:-1]
        self._position = 0 if last else self._position + count
        corrected = self._corrector.push(samples, starts, flush=last)

        s_hat, latest, saturations, trace = corrected.output, corrected.latest, {}, {}
        if self._fixed:
            formats = self._design.formats
            s_hat = _output_samples(s_hat, formats.output)
            latest = latest * formats.coefficient.step
            saturations = {"input": clipped, **self._fixed.saturations}
            trace = {name: self._present(name, codes) for name, codes in self._fixed.nodes.items()}
        flags = corrected.low_energy, corrected.out_of_range, corrected.cut_short
        arrays: list[Array] = [s_hat, to_nu(latest), *flags]
        s_hat, nu, low_energy, out_of_range, cut_short = (
            values.reshape(*d.shape[:-1], values.shape[-1]) for values in arrays
        )
        return Result(s_hat, nu, low_energy, out_of_range, cut_short, saturations, trace)

    def flush(self) -> Result:
        """End the stream, as tlast on its latest sample would have."""
        nothing = np.zeros((*(self._shape or ()), 0))
        return self.push(nothing, nothing, last=True)

    def control(
        self,
        *,
        bypass: bool | None = None,
        freeze: bool | None = None,
        clear: bool = False,
        load: complex | None = None,
    ) -> None:
        """The register controls. They act from the next marker; `load` takes a value of nu."""
        self._corrector.control(bypass, freeze, clear, None if load is None else self._loaded(load))

    def _loaded(self, nu: complex) -> Array:
        coefficients = to_coefficients(np.asarray(nu, dtype=complex))
        if not in_supported_range(coefficients):
            raise FxmodelError(f"load = {nu} is outside the supported range: give a smaller nu")
        word = self._design.formats.coefficient
        return word.quantise(coefficients)[0] if self._fixed else coefficients

    def _starts(self, markers: ArrayLike | None, count: int) -> Codes:
        if markers is None:
            length = self._design.cfg.frame.length
            return np.arange(-self._position % length, count, length)
        marks = np.asarray(markers)
        if marks.dtype == bool and marks.shape == (count,):
            return np.flatnonzero(marks)
        if marks.ndim == 1 and (marks.dtype.kind in "iu" or not marks.size):
            starts = marks.astype(np.int64)
            if np.all(np.diff(starts, prepend=-1, append=count) > 0):
                return starts
        raise FxmodelError(
            f"markers must be {count} booleans, or rising sample indices below {count}; "
            "all streams share them"
        )

    def _samples(self, d: Signal, g: Signal) -> tuple[Array, int]:
        word = self._design.formats.input
        if self._fixed and (loops := compiled_loops(d.size)):
            codes = np.empty((4, d.size), dtype=np.int32)
            if loops.quantise(d.ravel(), g.ravel(), word.bits, codes):
                return codes, 0
        for name, values in (("d", d), ("g", g)):
            if not np.isfinite(values).all():
                index = np.argwhere(~np.isfinite(values))[0].tolist()
                raise FxmodelError(f"{name}{index} is NaN or infinite: remove or zero such samples")
        return to_codes([d, g], word) if self._fixed else (np.stack([d, g]), 0)

    def _present(self, name: str, codes: Codes) -> "Fxp":
        word = getattr(self._design.formats, name, Format(8, signed=False))  # a shift or a flag
        parts = codes.shape[:1] if codes.ndim > 2 else ()
        shape = *parts, *(self._shape or ()), *codes.shape[len(parts) + 1 :]
        return word.present(codes.astype(np.int64).reshape(shape))


def run_fixed(
    d: ArrayLike,
    g: ArrayLike,
    cfg: Config | None = None,
    *,
    markers: ArrayLike | None = None,
    trace: bool = False,
) -> Result:
    """Run the bit-true model on complex samples of full scale +-1, shaped (..., samples)."""
    return Stream(cfg, trace=trace).push(d, g, markers=markers, last=True)


def run_float(
    d: ArrayLike, g: ArrayLike, cfg: Config | None = None, *, markers: ArrayLike | None = None
) -> Result:
    """`run_fixed` in float64: nothing is rounded or clipped."""
    return Stream(cfg, fixed=False).push(d, g, markers=markers, last=True)


def _output_samples(codes: Codes, word: Format) -> Signal:
    if not (loops := compiled_loops(codes[0].size)):
        return to_complex(codes, word)
    signal = np.empty(codes.shape[1:], dtype=np.complex128)
    loops.to_complex(codes, word.step, signal)
    return signal


def _complex_array(values: ArrayLike, name: str) -> Signal:
    try:
        array = np.asarray(values, dtype=np.complex128)
    except (TypeError, ValueError):
        raise FxmodelError(f"{name} is not numeric: pass an array of complex samples") from None
    if array.ndim == 0:
        raise FxmodelError(f"{name} is a single value: pass an array shaped (..., samples)")
    return array
