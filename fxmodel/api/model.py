"""What a Stream and a Receiver share: arguments in, and a Result out."""

import math
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fxmodel.api.chain import Chain
from fxmodel.config import Config
from fxmodel.errors import FxmodelError
from fxmodel.fixed.speed import compiled_loops, expecting
from fxmodel.reference.estimators import in_supported_range, to_coefficients, to_nu
from fxmodel.words.arithmetic import Array, Codes, Flags, Format, Signal, to_complex

if TYPE_CHECKING:
    from fxpmath import Fxp


@dataclass(frozen=True)
class Result:
    """`s_hat` is shaped (..., samples); `nu` and the flags (..., frames or blocks)."""

    s_hat: Signal
    nu: Signal
    low_energy: Flags
    out_of_range: Flags
    cut_short: Flags
    saturations: dict[str, int]
    trace: "dict[str, Fxp]"
    restarted: Flags = field(default_factory=lambda: np.zeros(0, bool))  # by `estimator.track`


class Model:
    def __init__(self, cfg: Config | None, fixed: bool, trace: bool, from_adc: bool) -> None:
        cfg = Config() if cfg is None else cfg
        if not isinstance(cfg, Config):
            raise FxmodelError(f"cfg is {cfg!r:.40}: pass fxmodel.Config() or load_config(path)")
        self._chain = Chain(cfg, fixed, trace, from_adc)
        self._shape: tuple[int, ...] | None = None
        self._position = self._taken = 0
        self._tlast_ends = cfg.frame.tlast == "end"

    def control(
        self,
        *,
        bypass: bool | None = None,
        freeze: bool | None = None,
        clear: bool = False,
        load: complex | None = None,
    ) -> None:
        """The register controls. They act from the next update; `load` takes a value of nu."""
        loaded = None if load is None else self._loaded(load)
        self._chain.controls.set(bypass, freeze, clear, loaded)

    def _loaded(self, nu: complex) -> Array:
        coefficients = to_coefficients(np.asarray(nu, dtype=complex))
        if not in_supported_range(coefficients):
            raise FxmodelError(f"load = {nu} is outside the supported range: give a smaller nu")
        word = self._chain.design.formats.coefficient
        return word.quantise(coefficients)[0] if self._chain.datapath else coefficients

    def _starts(self, markers: ArrayLike | None, shape: tuple[int, ...], length: int) -> Codes:
        """The marked samples of a chunk. Without markers, frames of `length` lie back to back."""
        if self._shape not in (None, shape[:-1]):
            raise FxmodelError(
                f"this chunk holds {shape[:-1]} streams and the first held {self._shape}: "
                "keep the leading axes the same"
            )
        count = shape[-1]
        if markers is None:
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

    def _counting(self, samples: int) -> AbstractContextManager[None]:
        """Short chunks get the compiled loops too, once they add up to a long input."""
        self._taken += samples
        return expecting(self._taken)

    def _run(self, samples: Array, starts: Codes, last: bool, clipped: dict[str, int]) -> Result:
        """`samples` is (parts, ..., samples)."""
        chain, shape, count = self._chain, samples.shape[1:-1], samples.shape[-1]
        self._shape, self._position = shape, 0 if last else self._position + count
        samples = samples.reshape(len(samples), math.prod(shape), count)
        corrected = chain.push(samples[0] if len(samples) == 1 else samples, starts, last)

        s_hat, latest = corrected.output, corrected.latest
        if chain.datapath:
            s_hat = _output_samples(s_hat, chain.design.formats.output)
            latest = latest * chain.design.formats.coefficient.step
        flags = corrected.low_energy, corrected.out_of_range, corrected.cut_short
        arrays: list[Array] = [s_hat, to_nu(latest), *flags, corrected.restarted]
        s_hat, nu, low_energy, out_of_range, cut_short, restarted = (
            values.reshape(*shape, values.shape[-1]) for values in arrays
        )
        trace = {name: self._present(name, codes) for name, codes in chain.nodes.items()}
        saturations = clipped | chain.saturations
        return Result(s_hat, nu, low_energy, out_of_range, cut_short, saturations, trace, restarted)

    def _present(self, name: str, codes: Codes) -> "Fxp":
        design, downconverter = self._chain.design, self._chain.downconverter
        formats = vars(design.formats) | (vars(downconverter.formats) if downconverter else {})
        word = formats.get(
            name.removeprefix("event_"), Format(8, signed=False)
        )  # a shift or a flag
        parts, shape = codes.shape[:1] if codes.ndim > 2 else (), self._shape or ()
        rest = codes.shape[len(parts) + 1 :]
        for_each = np.broadcast_to(codes, (*parts, math.prod(shape), *rest))
        return word.present(for_each.astype(np.int64).reshape(*parts, *shape, *rest))


def complex_array(values: ArrayLike, name: str) -> Signal:
    try:
        array = np.asarray(values, dtype=np.complex128)
    except (TypeError, ValueError):
        raise FxmodelError(f"{name} is not numeric: pass an array of complex samples") from None
    if array.ndim == 0:
        raise FxmodelError(f"{name} is a single value: pass an array shaped (..., samples)")
    return array


def require_finite(values: Signal, name: str) -> None:
    if not np.isfinite(values).all():
        index = np.argwhere(~np.isfinite(values))[0].tolist()
        raise FxmodelError(f"{name}{index} is NaN or infinite: remove or zero such samples")


def _output_samples(codes: Codes, word: Format) -> Signal:
    if not (loops := compiled_loops(codes[0].size)):
        return to_complex(codes, word)
    signal = np.empty(codes.shape[1:], dtype=np.complex128)
    loops.to_complex(codes, word.step, signal)
    return signal
