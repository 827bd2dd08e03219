"""A recording, whatever its format, and what one pass over it shows."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fxmodel.errors import FxmodelError
from fxmodel.support.progress import progress_bar
from fxmodel.words.arithmetic import Reals, Signal

CHUNK = 1 << 16
MAX_SAMPLES = 1 << 32
# Leaves room for the mixer's sqrt(2) and a little overshoot in the filter.
_HIGHEST_PEAK = 0.7
_LARGEST_VALUE = 1e18


@dataclass(frozen=True)
class Recording:
    path: Path
    samples: int
    read: Callable[[int, int], Reals]  # (first, count) to (count, i and q), of full scale 1
    step: float = 0.0  # between two codes; zero for floats, which have no rails
    rate_hz: float | None = None
    centre_hz: float | None = None

    def signal(self, first: int, count: int) -> Signal:
        count = min(count, self.samples - first)
        return np.ascontiguousarray(self.read(first, count)).view(np.complex128)[:, 0]

    def chunks(self, label: str) -> Iterator[tuple[int, Signal]]:
        """Each chunk, after the number of its first sample."""
        with progress_bar(label, self.samples, "samples") as bar:
            for first in range(0, self.samples, CHUNK):
                chunk = self.signal(first, CHUNK)
                yield first, chunk
                bar.update(len(chunk))


@dataclass(frozen=True)
class Survey:
    dc: complex
    gain: float  # a power of two, which brings the peak near the ADC's full scale
    clipped: int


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
    return Survey(dc, 2.0 ** math.floor(math.log2(_HIGHEST_PEAK / peak)), clipped)
