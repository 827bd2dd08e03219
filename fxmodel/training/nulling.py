"""The training, what a channel can turn it into, and the matrix Q that nulls all of that."""

from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from fxmodel.config.sections import Frame, Training
from fxmodel.errors import FxmodelError
from fxmodel.words.arithmetic import Codes, Signal

# A basis vector this close to the span of the earlier ones is already nulled by 120 dB.
_DEPENDENT = 1e-6
# A shorter remainder would give a row that rounding errors could steer; a later one replaces it.
_WEAK_ROW = 1e-3
# Longer segments get their rows by a quicker way. It rounds differently, which can steer a weak
# row, so this length is part of what fixes a configuration's integers.
_LONGEST_DIRECT = 512


@dataclass(frozen=True, eq=False)
class Nulling:
    """Q and the unit vectors it nulls, over the frame's samples up to the last of the training."""

    q: Signal
    basis: Signal
    labels: tuple[str, ...]


def sequence(frame: Frame, training: Training) -> Signal:
    """The training at unit mean power."""
    length = frame.training_length
    if training.samples is None:
        n = np.arange(length)
        return np.exp(-1j * np.pi * (training.root * n * (n + length % 2) % (2 * length)) / length)
    parts = np.array(training.samples)
    samples = (parts / np.abs(parts).max()) @ np.array([1, 1j])
    return samples / np.sqrt(np.mean(np.abs(samples) ** 2))


def positions(frame: Frame, training: Training) -> Codes:
    """Where each training sample lies in the frame."""
    return np.array(training.positions or range(frame.training_length), dtype=np.int64)


@lru_cache(maxsize=32)
def nulling(frame: Frame, training: Training) -> Nulling:
    pilots, places = sequence(frame, training), positions(frame, training)
    early = training.taps // 3
    delays = range(-early, training.taps - early)
    index = np.arange(len(pilots))
    usable = (index >= delays[-1]) & (index < len(pilots) - early)

    rows: list[Signal] = []
    nulled: dict[str, Signal] = {}
    for number, segment in enumerate(np.split(index, training.segments)):
        segment = segment[usable[segment]]
        if not len(segment):
            continue
        basis = _segment_basis(pilots, segment, places[segment], delays, training)
        spread = partial(_spread, places[segment], places[-1] + 1)
        rows.extend(spread(_orthogonal_rows(list(basis.values()), len(segment))))
        nulled |= {f"segment {number}, {name}": spread(each) for name, each in basis.items()}
    if not rows:
        size = training.taps * (training.slopes + 1) + training.dc
        raise FxmodelError(
            f"Q has no rows left: taps, slopes and dc null {size} vectors in each of "
            f"{training.segments} segment(s), and only {np.count_nonzero(usable)} training samples "
            "are usable in all. Lower taps, slopes or segments, or use a longer training"
        )
    basis_matrix = np.array([*nulled.values()], dtype=np.complex128).reshape(-1, places[-1] + 1)
    return Nulling(_sparsest(np.array(rows), training.max_rows), basis_matrix, tuple(nulled))


def _spread(places: Codes, window: int, vectors: Signal) -> Signal:
    spread = np.zeros((*vectors.shape[:-1], window), dtype=complex)
    spread[..., places] = vectors
    return spread


def _sparsest(q: Signal, count: int | None) -> Signal:
    """All rows average alike, so keep those that cost the fewest ROM words and cycles."""
    order = np.argsort(np.count_nonzero(np.abs(q) > _DEPENDENT, axis=1), kind="stable")
    return q[np.sort(order[:count])]


def _segment_basis(
    pilots: Signal, segment: Codes, places: Codes, delays: range, training: Training
) -> dict[str, Signal]:
    ramp = (places - places.mean()) / max(int(np.ptp(places)), 1)
    basis = {
        f"delay {delay}, slope {power}": pilots[segment - delay] * ramp**power
        for power in range(training.slopes + 1)
        for delay in delays
    }
    if training.dc:
        basis["dc"] = np.ones(len(segment), dtype=complex)
    return {name: v / norm for name, v in basis.items() if (norm := np.linalg.norm(v)) > 1e-12}


def _orthogonal_rows(basis: list[Signal], size: int) -> Signal:
    """Gram-Schmidt on the rows of I - P, where P projects onto the basis.

    A fixed order and no matrix factorisation: Q is the same whichever LAPACK is installed.
    """
    found = np.zeros((0, size), dtype=complex)
    for vector in basis:
        found = _extended(found, vector, _DEPENDENT)
    if size > _LONGEST_DIRECT:
        return _rows_by_reflection(found).conj()
    rank = len(found)
    for axis in np.eye(size, dtype=complex):
        found = _extended(found, axis, _WEAK_ROW)
    return found[rank:].conj()


def _rows_by_reflection(span: Signal) -> Signal:
    """The same rows, in time that grows as the square of their length and not as its cube.

    The basis and the rows so far span the axes so far and `span`, which a reflection turns away
    from each axis that gives a row. So a later axis need only be taken out of `span`.
    """
    size, rows = span.shape[1], []
    for n, axis in enumerate(np.eye(size, dtype=complex)):
        if (row := _remainder(span, axis, _WEAK_ROW)) is not None:
            rows.append(row)
            span = span - np.outer(span[:, n] / (1 + row[n].real), row + axis)
            span[:, n] = 0  # its rounding error would grow with every later row
            if len(rows) + len(span) == size:
                break
    return np.array(rows).reshape(-1, size)


def _extended(orthonormal: Signal, vector: Signal, tolerance: float) -> Signal:
    remainder = _remainder(orthonormal, vector, tolerance)
    return orthonormal if remainder is None else np.vstack([orthonormal, remainder])


def _remainder(orthonormal: Signal, vector: Signal, tolerance: float) -> Signal | None:
    """What the rows leave of the vector, at unit length, unless it is shorter than `tolerance`."""
    for _ in range(2):  # the second pass removes the rounding error of the first
        vector = vector - (orthonormal @ vector.conj()).conj() @ orthonormal
    norm = np.linalg.norm(vector)
    return vector / norm if norm > tolerance else None
