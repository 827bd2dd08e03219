"""A recording, whatever its format, and what one pass over it shows."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fxmodel.errors import FxmodelError
from fxmodel.support.progress import progress_bar
from fxmodel.words.arithmetic import Array, Signal

CHUNK = 1 << 16
MAX_SAMPLES = 1 << 32
# Leaves room for the mixer's sqrt(2) and a little overshoot in the filter.
_HIGHEST_PEAK = 0.7
_LARGEST_VALUE = 1e18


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

    @property
    def scale(self) -> float:
        """Turns what `read` gives into what `signal` gives."""
        return self.step or 1.0

    def signal(self, first: int, count: int) -> Signal:
        return self._as_signal(self.read(first, min(count, self.samples - first)))

    def pairs(self, label: str) -> Iterator[tuple[int, Array]]:
        """Each chunk as `read` gives it, after the number of its first sample."""
        with progress_bar(label, self.samples, "samples") as bar:
            for first in range(0, self.samples, CHUNK):
                chunk = self.read(first, min(CHUNK, self.samples - first))
                yield first, chunk
                bar.update(len(chunk))

    def chunks(self, label: str) -> Iterator[tuple[int, Signal]]:
        return ((first, self._as_signal(chunk)) for first, chunk in self.pairs(label))

    def after(self, skip: int) -> "Recording":
        return replace(
            self,
            samples=self.samples - skip,
            read=lambda first, count: self.read(first + skip, count),
            skipped=self.skipped + skip,
        )

    def _as_signal(self, pairs: Array) -> Signal:
        values = np.multiply(pairs, self.scale, dtype=np.float64, order="C")
        return values.view(np.complex128)[:, 0]


@dataclass(frozen=True)
class Survey:
    """Levels are in the units of `Recording.signal`, and leave out a bad start and any mute."""

    dc: complex
    gain: float  # a power of two, which brings the peak near the ADC's full scale
    clipped: int
    full_scale: float | None = None  # the rail, where it is known
    bad_start: int = 0  # railed or wild first samples
    muted: tuple[range, ...] = ()  # stretches of one constant value, in order
    warnings: tuple[str, ...] = ()


def survey(recording: Recording) -> Survey:
    """Measure the level, and refuse what cannot be an I/Q signal."""
    origin = recording.signal(0, 1)[0]  # sums about one sample keep their precision under a DC
    total, square, power, clipped = 0j, 0j, 0.0, 0
    low, high = np.full(2, np.inf), np.full(2, -np.inf)
    for first, chunk in recording.chunks("Reading"):
        parts = np.stack([chunk.real, chunk.imag])
        if not (sane := np.all(np.abs(parts) < _LARGEST_VALUE, axis=0)).all():
            raise FxmodelError(
                f"{recording.path}: sample {first + np.argmin(sane)} is "
                f"{chunk[np.argmin(sane)]:.3g}. Check the format (--format), or remove NaN and "
                "infinite samples"
            )
        low, high = np.minimum(low, parts.min(axis=1)), np.maximum(high, parts.max(axis=1))
        if recording.step:
            clipped += int(np.count_nonzero(np.abs(parts).max(axis=0) >= 1 - recording.step))
        moved = chunk - origin
        total += moved.sum()
        square += moved @ moved
        power += np.vdot(moved, moved).real

    mean = total / recording.samples
    variance = power / recording.samples - abs(mean) ** 2
    if variance <= 0:
        raise FxmodelError(f"{recording.path} holds one constant value: record a signal")
    if abs(square / recording.samples - mean**2) > 0.999 * variance:
        raise FxmodelError(
            f"{recording.path} is real-only: one of I and Q is constant, or they are copies of "
            "each other. Record both channels, or check --format"
        )
    dc = complex(origin + mean)
    peak = np.abs(np.stack([low, high]) - [dc.real, dc.imag]).max()
    gain = 2.0 ** math.floor(math.log2(_HIGHEST_PEAK / peak))
    return Survey(dc, gain, clipped, 1.0 if recording.step else None)
