"""The corrected samples, as a file in the format that was asked for."""

import math
from collections.abc import Iterator
from typing import BinaryIO

from fxmodel.recordings.output import Encoder
from fxmodel.words.arithmetic import Array

_HEADROOM_DB = 1
_FEWEST_CODES = 16  # under the peak


class Writer:
    def __init__(self, file: BinaryIO, encoder: Encoder | None = None) -> None:
        self.encoder, self._file = encoder or Encoder(), file
        self.samples = 0
        self._peak = 0.0  # before the gain

    def write(self, rails: Array, step: float) -> None:
        self._file.write(self.encoder.encode(rails, step).data)
        self.samples += rails.shape[1]
        if self.encoder.type.step:
            self._peak = max(self._peak, step * rails.max(initial=0), -step * rails.min(initial=0))

    def keep_only(self, samples: int) -> None:
        self.samples = samples
        self._file.truncate(self._file.seek(samples * 2 * self.encoder.type.size))

    def warnings(self) -> Iterator[str]:
        stored, clipped = self.encoder.type, self.encoder.saturations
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
