"""A recording, whatever its format."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fxmodel.support.progress import progress_bar
from fxmodel.words.arithmetic import Array, Signal

CHUNK = 1 << 18
MAX_SAMPLES = 1 << 32


@dataclass(frozen=True)
class Recording:
    path: Path
    samples: int
    read: Callable[[int, int], Array]  # (first, count) to (count, i and q): signed codes, or floats
    step: float = 0.0  # the value of one code, of full scale 1; zero for floats
    rate_hz: float | None = None
    centre_hz: float | None = None
    warnings: tuple[str, ...] = ()
    skipped: int = 0  # samples dropped ahead of sample 0
    name: str = ""  # tells it from the file's other captures

    @property
    def scale(self) -> float:
        """Turns what `read` gives into what `signal` gives."""
        return self.step or 1.0

    def signal(self, first: int, count: int) -> Signal:
        return self._as_signal(self.read(first, min(count, self.samples - first)))

    def pairs(self, label: str) -> Iterator[tuple[int, Array]]:
        """Each chunk as `read` gives it, after the number of its first sample."""
        for span in self.spans(label):
            yield span.start, self.read(span.start, len(span))

    def chunks(self, label: str) -> Iterator[tuple[int, Signal]]:
        return ((first, self._as_signal(chunk)) for first, chunk in self.pairs(label))

    def spans(self, label: str, start: int = 0) -> Iterator[range]:
        with progress_bar(label, self.samples - start, "samples") as bar:
            for first in range(start, self.samples, CHUNK):
                span = range(first, min(first + CHUNK, self.samples))
                yield span
                bar.update(len(span))

    def part(self, start: int, stop: int) -> "Recording":
        return replace(
            self, samples=stop - start, read=lambda first, count: self.read(start + first, count)
        )

    def warned(self, *warnings: str) -> "Recording":
        return replace(self, warnings=self.warnings + warnings)

    def _as_signal(self, pairs: Array) -> Signal:
        values = np.multiply(pairs, self.scale, dtype=np.float64, order="C")
        return values.view(np.complex128)[:, 0]
