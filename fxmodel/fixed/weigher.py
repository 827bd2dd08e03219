"""Scales the sums of a block or a training by the inverse of their variance, or drops them."""

import numpy as np

from fxmodel.design import Design
from fxmodel.design.formats import highest_gain
from fxmodel.design.weigher import kinds
from fxmodel.fixed.normaliser import normaliser
from fxmodel.fixed.screening import screen
from fxmodel.stream.weight_choice import (
    Events,
    Follow,
    Screened,
    WeightChoice,
    Weights,
    follow_in_lists,
)
from fxmodel.words.arithmetic import Codes, round_shift


class Weigher:
    def __init__(self, design: Design) -> None:
        self._formats = design.formats
        self._silent_shifts = np.array([kind.silent_shift for kind in kinds(design)])
        self._weighting = WeightChoice(design)

    def push(
        self, sums: Codes, events: Events, loop: Follow = follow_in_lists
    ) -> tuple[Codes, Weights]:
        """The weighted (uu, vv, uv), which are zero where a block is dropped."""
        word, source = self._formats.weight, self._formats.sums
        mantissas, shift = normaliser(sums, source, word, source.bits - 1)
        silent = shift >= self._silent_shifts[events.training.astype(np.int64)]
        quarters, mirrored, even = screen(mantissas, word)
        shapes = Screened(shift, quarters, silent, mirrored, even)
        weights = self._weighting.push(events, shapes, loop)
        scaled = mantissas[:3] << np.clip(weights.gain, 0, highest_gain(word))
        addends = round_shift(scaled, word.fraction - self._formats.addend.fraction)
        return addends * (weights.used | weights.rises), weights
