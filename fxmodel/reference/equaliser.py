"""The equaliser with unquantised taps."""

from collections.abc import Sequence

import numpy as np

from fxmodel.design.downconverter.equaliser import EqualiserDesign
from fxmodel.words.arithmetic import Array


class Line:
    """Keeps the samples that a centred FIR still needs. Zeros lie before and after the stream."""

    def __init__(self, delay: int) -> None:
        self._delay = delay
        self._kept: Array | None = None

    def push(self, samples: Array, last: bool) -> tuple[Array, Array]:
        """The samples whose neighbours are all known, and the same with their neighbours."""
        zeros = np.zeros((*samples.shape[:-1], self._delay), samples.dtype)
        before = zeros if self._kept is None else self._kept
        line = np.concatenate([before, samples, zeros] if last else [before, samples], axis=-1)
        count = max(line.shape[-1] - 2 * self._delay, 0)
        self._kept = None if last else line[..., count:].copy()
        return line[..., self._delay : self._delay + count], line


def convolved(line: Array, taps: Array) -> Array:
    """Along the last axis, wherever every tap has a sample. It is exact on integers."""
    count = max(line.shape[-1] - len(taps) + 1, 0)
    total = np.zeros((*line.shape[:-1], count), line.dtype)
    product = np.empty_like(total)
    for start, tap in enumerate(taps[::-1]):
        total += np.multiply(line[..., start : start + count], tap, out=product)
    return total


class FloatEqualiser:
    def __init__(self, design: EqualiserDesign) -> None:
        self._line = Line(design.delay)
        self._taps = np.array(design.taps)

    def load_taps(self, taps: Sequence[float]) -> None:
        self._taps = np.array(taps, dtype=float)

    def push(self, rails: Array, last: bool = False) -> Array:
        """Output n is centred on input n, so it waits for `delay` more samples or for `last`."""
        centres, line = self._line.push(rails, last)
        return np.stack([centres[0], convolved(line[1], self._taps)])


Conditioner = FloatEqualiser
