"""Finds the ADC's rails, which lie inside the file's range if the ADC has fewer bits."""

import numpy as np

from fxmodel.words.arithmetic import Array

_BAND = 1 / 32  # of the range, just inside an extreme
_BINS = 4
_FEWEST_PILED = 8
_NARROWEST_ADC = 8
_UNMISTAKABLE_ADC = 12  # few signals peak at exactly 2047 by chance


class Rails:
    """Counts the samples at the lowest and the highest value so far, which are sides 0 and 1."""

    def __init__(self, step: float) -> None:
        self._step = step
        self._extremes = np.array([np.inf, -np.inf])
        self._hits, self._both = np.zeros(2, int), 0
        self._bands = np.zeros((2, _BINS), int)
        self._used_bits = 0

    @property
    def code(self) -> int:
        """One step of the ADC, which is more than 1 if its bits sit high in the word."""
        return self._used_bits & -self._used_bits or 1

    def add(self, parts: Array, low: float, high: float) -> None:
        """`parts` is shaped (i and q, samples), and spans `low` to `high`."""
        if self._step and parts.dtype.kind == "i":
            self._used_bits |= int(np.bitwise_or.reduce(parts, axis=None))
            if low * self._step == -1:  # some recorders stop one code short of this
                low += 1
        moved = np.array([low < self._extremes[0], high > self._extremes[1]])
        if moved.any():
            self._extremes[moved] = np.array([low, high])[moved]
            self._hits[moved], self._bands[moved], self._both = 0, 0, 0
        sides = np.flatnonzero(self._extremes == [low, high])
        hits = [self._count(parts, side) for side in sides.tolist()]
        if len(hits) == 2:
            self._both += int(np.count_nonzero(hits[0] & hits[1]))

    def result(self) -> tuple[int, float | None]:
        """How many samples are on a rail, and the rail's value if it is known."""
        rails, full_scale = self._word_rails() if self._step else (np.zeros(2, bool), None)
        # A tone crowds its peaks too, but less than the band inside them.
        piled = (self._hits > self._bands.sum(axis=1).clip(_FEWEST_PILED)) & self._bands.all(axis=1)
        if piled.any() and not rails.any():
            full_scale = float(np.abs(self._extremes).max()) * (self._step or 1)
        rails = rails | piled
        return int(self._hits[rails].sum()) - self._both * bool(rails.all()), full_scale

    def _count(self, parts: Array, side: int) -> Array:
        extreme, width = self._extremes[side], _BAND * np.ptp(self._extremes)
        limits = extreme + (1 - 2 * side) * width * np.arange(_BINS + 1) / _BINS
        beyond = np.greater_equal if side else np.less_equal
        masks = [beyond(parts, parts.dtype.type(limit)) for limit in limits]
        self._bands[side] += np.diff([np.count_nonzero(mask) for mask in masks])
        hit = np.asarray(masks[0][0] | masks[0][1])
        self._hits[side] += np.count_nonzero(hit)
        return hit

    def _word_rails(self) -> tuple[Array, float]:
        """Which extremes are those of a two's complement word, and that word's full scale."""
        code = self.code
        low, high = (int(extreme) for extreme in self._extremes)
        half = 1 << max(high, ~low).bit_length()
        rails = np.array([low <= code - half, high >= half - code])
        bits = (half // code).bit_length()
        is_plain = rails.all() or (bits >= _UNMISTAKABLE_ADC and self._hits[rails].sum() > 1)
        # A few codes scaled by 32767 / 128 end on such values too, with nothing just inside them.
        is_filled = low == -half or self._bands.any()
        if bits >= _NARROWEST_ADC and (half * self._step == 1 or (is_plain and is_filled)):
            return rails, half * self._step
        return np.zeros(2, bool), 1.0
