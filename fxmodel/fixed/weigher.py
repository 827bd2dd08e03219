"""Scales the sums of a block or a training by the inverse of their variance, or drops them."""

from types import ModuleType

import numpy as np

from fxmodel.design import Design
from fxmodel.design.formats import highest_gain
from fxmodel.design.weigher import kinds
from fxmodel.fixed.normaliser import normaliser
from fxmodel.fixed.screening import screen
from fxmodel.stream.weight_choice import Events, Screened, WeightChoice, Weights, follow_in_lists
from fxmodel.words.arithmetic import Codes, round_shift


class Weigher:
    def __init__(self, design: Design) -> None:
        self._design, self._formats = design, design.formats
        self._silent_shifts = np.array([kind.silent_shift for kind in kinds(design)])
        self._choice = WeightChoice(design)

    def push(
        self, sums: Codes, events: Events, loops: ModuleType | None = None
    ) -> tuple[Codes, Weights]:
        """(uu, vv, uv) times their weight, or zeros where a block is dropped."""
        word, source = self._formats.weight, self._formats.sums
        if loops:
            mantissas, shift, quarters, mirrored, even = loops.screened(sums, self._design)
        else:
            mantissas, shift = normaliser(sums, source, word, source.bits - 1)
            quarters, mirrored, even = screen(mantissas, word)
        silent = shift >= self._silent_shifts[events.training.astype(np.int64)]
        shapes = Screened(shift, quarters, silent, mirrored, even)
        weights = self._choice.push(events, shapes, loops.follow if loops else follow_in_lists)
        scaled = mantissas[:3] << np.minimum(np.maximum(weights.gain, 0), highest_gain(word))
        addends = round_shift(scaled, word.fraction - self._formats.addend.fraction)
        return addends * (weights.used | weights.rises), weights
