"""ADC samples to d and g, with an exact oscillator and unquantised taps."""

import math
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from fxmodel.design.downconverter import PHASE_BITS, DownconverterDesign
from fxmodel.design.downconverter.cascade import Stage
from fxmodel.errors import FxmodelError
from fxmodel.reference.dc_block import FloatDcBlock
from fxmodel.reference.equaliser import FloatEqualiser
from fxmodel.stream.decimator import Cascade, decimated, pieces
from fxmodel.stream.phase import Phase
from fxmodel.words.arithmetic import Codes, Reals, Signal

_Equaliser = TypeVar("_Equaliser")
_TURN = 1 << PHASE_BITS


class FloatDownconverter:
    def __init__(self, downconverter: DownconverterDesign) -> None:
        self._dc_block = FloatDcBlock(downconverter.dc_block) if downconverter.dc_block else None
        self._equaliser = (
            FloatEqualiser(downconverter.equaliser) if downconverter.equaliser else None
        )
        self._phase = Phase(downconverter.phase_step)
        self._cascade = Cascade(downconverter.stages, len(downconverter.taps) // 2)

    def retune(self, phase_step: int) -> None:
        self._phase.step = phase_step

    def load_taps(self, taps: Sequence[float]) -> None:
        with_equaliser(self._equaliser).load_taps(taps)

    def push(self, adc: Signal, last: bool = False) -> Signal:
        """Complex (streams, samples) to (d, g)."""
        return np.concatenate([self._converted(*piece) for piece in pieces(adc, last)], axis=-1)

    def _converted(self, samples: Signal, last: bool) -> Signal:
        if self._dc_block:
            i, q = self._dc_block.push(np.stack([samples.real, samples.imag], dtype=float))
            samples = i + 1j * q
        if self._equaliser:
            samples = self._equaliser.push(samples, last)
        rotation = _rotation(*self._phase.take(samples.shape[-1]), samples.shape[-1])
        d, g = samples * rotation.conj(), samples * rotation
        parts = self._cascade.push(np.stack([d.real, d.imag, g.real, g.imag]), last, _filtered)
        return np.asarray(parts[0::2] + 1j * parts[1::2])


def with_equaliser(equaliser: _Equaliser | None) -> _Equaliser:
    if equaliser is None:
        raise FxmodelError("there is no equaliser to load taps into: set equaliser.taps")
    return equaliser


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


def _filtered(stage: Stage, line: Reals) -> Reals:
    return decimated(line, stage.low_pass.taps, stage.low_pass.factor)
