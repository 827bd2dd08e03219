"""ADC samples to d and g, with an exact oscillator and unquantised taps."""

import math
from collections.abc import Sequence
from importlib import import_module
from typing import Any

import numpy as np

from fxmodel.design.downconverter import PHASE_BITS, DownconverterDesign
from fxmodel.design.downconverter.cascade import FilterStage
from fxmodel.errors import FxmodelError
from fxmodel.stream.decimator import Cascade, decimated, pieces
from fxmodel.stream.phase import Phase
from fxmodel.words.arithmetic import Codes, Reals, Signal

_TURN = 1 << PHASE_BITS


class Conditioners(dict[str, Any]):
    """The model of each stage ahead of the mixer: `Conditioner` in the file of the stage's name.

    Each has `push(rails, last)`. A bit-true one also has `saturations` and its inner `nodes`.
    """

    def __init__(self, downconverter: DownconverterDesign, folder: str) -> None:
        for stage in downconverter.conditioners:
            self[stage.name] = import_module(f"fxmodel.{folder}.{stage.name}").Conditioner(stage)
        self._loadable = [stage.name for stage in downconverter.conditioners if stage.loadable_bits]

    def load_taps(self, taps: Sequence[float]) -> None:
        if not self._loadable:
            raise FxmodelError("there is no equaliser to load taps into: set equaliser.taps")
        self[self._loadable[0]].load_taps(taps)


class FloatDownconverter:
    def __init__(self, downconverter: DownconverterDesign) -> None:
        self._conditioners = Conditioners(downconverter, "reference")
        self._phase = Phase(downconverter.phase_step)
        self._cascade = Cascade(downconverter.filters, downconverter.cascade.delay)

    def retune(self, phase_step: int) -> None:
        self._phase.step = phase_step

    def load_taps(self, taps: Sequence[float]) -> None:
        self._conditioners.load_taps(taps)

    def push(self, adc: Signal, last: bool = False) -> Signal:
        """Complex (streams, samples) to (d, g)."""
        return np.concatenate([self._converted(*piece) for piece in pieces(adc, last)], axis=-1)

    def _converted(self, samples: Signal, last: bool) -> Signal:
        if self._conditioners:
            rails = np.stack([samples.real, samples.imag], dtype=float)
            for model in self._conditioners.values():
                rails = model.push(rails, last)
            samples = rails[0] + 1j * rails[1]
        rotation = _rotation(*self._phase.take(samples.shape[-1]), samples.shape[-1])
        d, g = samples * rotation.conj(), samples * rotation
        parts = self._cascade.push(np.stack([d.real, d.imag, g.real, g.imag]), last, _filtered)
        return np.asarray(parts[0::2] + 1j * parts[1::2])


def carrier(first: int, count: int, downconverter: DownconverterDesign) -> Signal:
    """exp(j w n) at the IF, for `count` samples from sample number `first`."""
    return _phasors(
        first * downconverter.phase_step % _TURN + np.arange(count) * downconverter.phase_step
    )


def _rotation(start: int, step: int, count: int) -> Signal:
    """Coarse steps times fine ones, since a product is much quicker than an exponential."""
    side = np.arange(math.isqrt(count) + 1)
    coarse, fine = _phasors(start + side * len(side) * step), _phasors(side * step)
    return np.asarray(np.outer(coarse, fine).ravel()[:count], dtype=complex)


def _phasors(phases: Codes) -> Signal:
    return np.exp(2j * np.pi / _TURN * (phases % _TURN))


def _filtered(stage: FilterStage, line: Reals) -> Reals:
    return decimated(line, stage.low_pass.taps, stage.low_pass.factor)
