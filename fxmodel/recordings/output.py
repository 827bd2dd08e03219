"""Corrected samples as the bytes that a decoder reads."""

import numpy as np

from fxmodel.recordings.sample_types import SampleType, find_type
from fxmodel.words.arithmetic import Array


class Encoder:
    """Applies a gain, then rounds and saturates. A value of 1 is an integer format's rail."""

    def __init__(self, output_format: str = "cf32", gain_db: float = 0.0) -> None:
        stored = find_type(output_format)
        assert stored
        self.type: SampleType = stored
        self.gain = 10 ** (gain_db / 20)
        self.saturations = 0  # samples so far with either rail beyond the format's range
        self._dtype = np.dtype(f"<{stored.kind.replace('s', 'i')}{stored.size}")

    def encode(self, rails: Array, scale: float = 1.0) -> Array:
        """(i and q, samples) times `scale`, as (samples, i and q). `.data` gives the bytes."""
        pairs = np.empty(rails.shape[::-1], self._dtype)
        factor = scale * self.gain / (self.type.step or 1)
        if self.type.kind == "f":
            for rail in range(2):
                np.multiply(rails[rail], factor, out=pairs[:, rail])
            return pairs
        codes, half = np.rint(np.multiply(rails, factor, dtype=float)), 1 << self.type.bits - 1
        if codes.min(initial=0) < -half or codes.max(initial=0) >= half:
            self.saturations += int(np.count_nonzero(((codes < -half) | (codes >= half)).any(0)))
            codes.clip(-half, half - 1, out=codes)
        if self.type.kind == "u":
            codes += half
        pairs[:, 0], pairs[:, 1] = codes
        return pairs
