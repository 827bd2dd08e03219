"""What one pass over a recording shows: its level, its clipping and its faults."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fxmodel.errors import FxmodelError
from fxmodel.recordings.mutes import SHORTEST_MUTE, Mutes
from fxmodel.recordings.rails import Rails
from fxmodel.recordings.recording import Recording
from fxmodel.recordings.start import LONGEST_START, Start, odd_start
from fxmodel.words.arithmetic import Array, Reals

# Leaves room for the mixer's sqrt(2) and a little overshoot in the filter.
_HIGHEST_PEAK = 0.7
_LARGEST_VALUE = 1e18
_MOST_SPIKES = 16  # in one span
_SPIKE = 30  # times the other samples' peak
_UNLIKELY_DC = 0.75


@dataclass(frozen=True)
class Survey:
    """Levels are in the units of `Recording.signal`, without a bad start, mutes or spikes."""

    dc: complex
    gain: float  # a power of two, which brings the peak near the ADC's full scale
    peak: float  # of I or Q, with the DC
    power: float  # without the DC
    resolution: float  # between the codes that occur; zero for floats
    clipped: int
    full_scale: float | None = None  # the rail, where it is known
    bad_start: int = 0  # railed or wild first samples
    muted: tuple[range, ...] = ()  # stretches of one constant value, in order
    warnings: tuple[str, ...] = ()


def survey(recording: Recording) -> Survey:
    """Measure the level, and refuse what cannot be an I/Q signal."""
    # The head is judged against the rest, so it is counted last.
    head, tally = min(recording.samples // 4, LONGEST_START), _Tally(recording)
    for span in recording.spans("Reading", head):
        tally.add(span)
    start = Start()
    if head and tally.count:
        first = _parts(recording, range(head))
        _extremes(recording, first, range(head))
        start = odd_start(
            first - tally.mean[:, None], tally.peak(tally.mean), _on_rail(first, recording.step)
        )
    tally.add(range(start.bad, head), earliest=start.bad)

    power, scale = tally.power(), recording.scale
    clipped, full_scale = tally.rails.result()
    found = Survey(
        dc=complex(*tally.mean) * scale,
        gain=2.0 ** math.floor(math.log2(_HIGHEST_PEAK / (tally.peak(tally.mean) * scale))),
        peak=tally.peak(np.zeros(2)) * scale,
        power=power * scale**2,
        resolution=tally.rails.code * recording.step,
        clipped=clipped,
        full_scale=full_scale,
        bad_start=start.bad,
        muted=tally.mutes.result(),
    )
    return replace(found, warnings=tuple(_warnings(recording, start, tally.spikes, found)))


class _Spikes(NamedTuple):
    first: int
    samples: int
    excess: float


class _Tally:
    """Sums over the samples that are not muted, in the units of `Recording.read`."""

    def __init__(self, recording: Recording) -> None:
        self.count = 0
        self.mutes = Mutes()
        self.spikes: list[_Spikes] = []
        self.rails = Rails(recording.step)
        self._recording = recording
        self._low, self._high = np.full(2, np.inf), np.full(2, -np.inf)
        self._origin, self._sums, self._products = np.zeros(2), np.zeros(2), np.zeros(3)

    @property
    def mean(self) -> Reals:
        return self._origin + self._sums / self.count

    def peak(self, about: Reals) -> float:
        return float(np.abs([self._low, self._high] - about).max())

    def add(self, span: range, earliest: int = 0) -> None:
        first = max(span.start - SHORTEST_MUTE, earliest)
        stop = min(span.stop + SHORTEST_MUTE, self._recording.samples)
        parts = self.mutes.remove(_parts(self._recording, range(first, stop)), first, span)
        if not parts.size:
            return
        low, high = _extremes(self._recording, parts, span)
        self.rails.add(parts, low.min(), high.max())
        sums, products = self._moments(parts)
        variance = (products[:2] - sums**2 / parts.shape[1]) / parts.shape[1]
        if np.any((high - low) ** 2 > _SPIKE**2 / 2 * variance):  # few spans need a closer look
            parts = self._without_spikes(parts, span)
            low, high = _extremes(self._recording, parts, span)
            sums, products = self._moments(parts)
        self._low, self._high = np.minimum(self._low, low), np.maximum(self._high, high)
        self.count += parts.shape[1]
        self._sums += sums
        self._products += products

    def power(self) -> float:
        """Refuses samples that lie on a point or a line."""
        path = self._recording.path
        if not self.count or (self._low == self._high).all():
            raise FxmodelError(f"{path} holds one constant value: record a signal")
        i, q = self._sums / self.count
        ii, qq, iq = self._products / self.count - [i * i, q * q, i * q]
        if math.hypot(ii - qq, 2 * iq) > 0.999 * (ii + qq):
            raise FxmodelError(
                f"{path} is real-only: one of I and Q is constant, or they are copies of each "
                "other. Record both channels, or check --format"
            )
        return float(ii + qq)

    def _without_spikes(self, parts: Array, span: range) -> Array:
        """A few samples far above all the others would set the level and drown the sums."""
        if parts.shape[1] <= 4 * _MOST_SPIKES:
            return parts
        sizes = np.abs(parts - _usual(parts)[:, None]).max(axis=0)
        if np.count_nonzero(sizes > sizes.max() / _SPIKE) > _MOST_SPIKES:
            return parts
        if not (usual := np.partition(sizes, -_MOST_SPIKES - 1)[-_MOST_SPIKES - 1]):
            return parts
        is_spike = sizes >= min(_SPIKE * usual, sizes.max())
        first = parts[:, [np.argmax(is_spike)]]
        place = span[np.argmax((_parts(self._recording, span) == first).all(axis=0))]
        self.spikes.append(_Spikes(place, int(is_spike.sum()), float(sizes.max() / usual)))
        return parts.compress(~is_spike, axis=1)

    def _moments(self, parts: Array) -> tuple[Reals, Reals]:
        if not self.count:  # sums about a usual sample keep their precision under a DC
            self._origin = _usual(parts)
        i, q = moved = np.subtract(parts, self._origin[:, None])
        return moved.sum(axis=1), np.array([i @ i, q @ q, i @ q])


def _parts(recording: Recording, span: range) -> Array:
    return np.ascontiguousarray(recording.read(span.start, len(span)).T)


def _usual(parts: Array) -> Reals:
    return np.asarray(np.median(parts[:, :99].astype(np.float64), axis=1))


def _extremes(recording: Recording, parts: Array, span: range) -> tuple[Reals, Reals]:
    with np.errstate(invalid="ignore"):
        low, high = parts.min(axis=1).astype(np.float64), parts.max(axis=1).astype(np.float64)
        if recording.step or np.abs([low, high]).max() < _LARGEST_VALUE:
            return low, high
        signal = recording.signal(span.start, len(span))
        at = int(np.argmin(np.abs(signal) < _LARGEST_VALUE))
    raise FxmodelError(
        f"{recording.path}: sample {recording.skipped + span[at]} is {signal[at]:.3g}. Check the "
        "format (--format), or remove NaN and infinite samples (--skip drops the first)"
    )


def _on_rail(parts: Array, step: float) -> Array:
    return np.asarray((np.abs(parts * step) >= 63 / 64).any(axis=0))


def _warnings(
    recording: Recording, start: Start, spikes: list[_Spikes], found: Survey
) -> Iterator[str]:
    muted, clipped = found.muted, found.clipped
    if start.length:
        leading = muted and muted[0].start == start.length  # it outlasts the head
        length = muted[0].stop if leading else start.length
        advice = "drop them" if start.bad else "unless they are signal, drop them"
        yield (
            f"The first {length:,} samples are {start.cause}: {advice} with "
            f"--skip {recording.skipped + length}."
        )
    if spikes:
        yield (
            f"{sum(each.samples for each in spikes):,} lone sample(s), from sample "
            f"{recording.skipped + min(spikes).first:,} on, are up to "
            f"{max(each.excess for each in spikes):.3g} times the others: the file may be damaged."
        )
    if muted:
        yield (
            f"{sum(map(len, muted)):,} samples in {len(muted):,} stretch(es) are muted or stuck at "
            f"one value, from sample {recording.skipped + muted[0].start:,} on."
        )
    if clipped:
        yield (
            f"{clipped:,} samples ({100 * clipped / recording.samples:.3g}%) are clipped in the "
            "recording, which biases the estimate: record with less gain."
        )
    offset = max(abs(found.dc.real), abs(found.dc.imag))
    is_crowded = clipped > recording.samples / 2 or offset > _UNLIKELY_DC
    if recording.step and found.full_scale == 1 and is_crowded:
        yield (
            "The samples crowd the rails. Unless the gain was far too high, signed values are read "
            "as unsigned or the reverse: check --format."
        )
