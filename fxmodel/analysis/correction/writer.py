"""The corrected samples, as a file in the format that was asked for."""

import math
from collections.abc import Iterator
from typing import BinaryIO

from fxmodel.recordings.output import Encoder
from fxmodel.words.arithmetic import Array

_START = 256  # samples that may hold the whole image, and so say nothing of the level
_HEADROOM_DB = 1
_FEWEST_CODES = 16  # under the peak


class Writer:
    def __init__(self, file: BinaryIO, encoder: Encoder | None = None) -> None:
        self.encoder, self._file = encoder or Encoder(), file
        self.samples = self._clipped_at_first = 0
        self._peak = 0.0  # before the gain

    def write(self, rails: Array, step: float) -> None:
        start = max(_START - self.samples, 0)
        if start:
            self._file.write(self.encoder.encode(rails[:, :start], step).data)
            self._clipped_at_first = self.encoder.saturations
        later = rails[:, start:]
        self._file.write(self.encoder.encode(later, step).data)
        self.samples += rails.shape[1]
        if self.encoder.type.step:
            self._peak = max(self._peak, step * later.max(initial=0), -step * later.min(initial=0))

    def keep_only(self, samples: int) -> None:
        self.samples = samples
        self._file.truncate(self._file.seek(samples * 2 * self.encoder.type.size))

    def warnings(self) -> Iterator[str]:
        stored, clipped = self.encoder.type, self.encoder.saturations - self._clipped_at_first
        if not self._peak:
            return
        fitting = f"--gain {math.floor(-20 * math.log10(self._peak) - _HEADROOM_DB)}"
        if clipped:
            yield (
                f"{clipped:,} output samples are too large for {stored}, and are clipped: give "
                f"{fitting}."
            )
        elif (codes := self._peak * self.encoder.gain / stored.step) < _FEWEST_CODES:
            yield (
                f"The output reaches only {codes:.2g} codes of {stored}, so rounding drowns it: "
                f"give {fitting}."
            )
