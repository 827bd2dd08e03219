"""Interleaved I and Q, which is what most formats hold behind their headers."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fxmodel.errors import FxmodelError
from fxmodel.recordings.plausibility import likelier_type, looks_random
from fxmodel.recordings.recording import Recording
from fxmodel.recordings.sample_types import SampleType
from fxmodel.words.arithmetic import Array

_PROBES = 64
_PROBE_BYTES = 1536  # whole samples of every type


class Body:
    """Pieces of a file or of memory, each an offset and a size, read as one run of bytes."""

    def __init__(self, source: Path | Array, pieces: Sequence[tuple[int, int]]) -> None:
        self._source, self._pieces = source, pieces
        self._edges = np.cumsum([0, *(size for _, size in pieces)])
        self.size = int(self._edges[-1])

    def read(self, first: int, count: int) -> Array:
        parts, piece = [], int(np.searchsorted(self._edges, first, "right")) - 1
        while count > 0:
            offset, size = self._pieces[piece]
            inside = first - int(self._edges[piece])
            taken = min(count, size - inside)
            parts.append(self._bytes(offset + inside, taken))
            first, count, piece = first + taken, count - taken, piece + 1
        return parts[0] if len(parts) == 1 else np.concatenate([np.empty(0, np.uint8), *parts])

    def _bytes(self, offset: int, count: int) -> Array:
        if not isinstance(self._source, Path):
            return self._source[offset : offset + count]
        # Not a memory map, whose pages would count as this process's memory.
        raw = np.fromfile(self._source, np.uint8, count, offset=offset)
        if len(raw) < count:
            raise FxmodelError(f"{self._source} shrank while it was read: let the recorder finish")
        return raw


def interleaved(
    path: Path, body: Body, marked: SampleType, given: SampleType | None = None, container: str = ""
) -> Recording:
    """`marked` is the type by the file's name or header, and `given` the type by --format."""
    stored = given or marked
    width = 2 * stored.size
    samples, spare = divmod(body.size, width)

    def read(first: int, count: int) -> Array:
        return stored.decode(body.read(first * width, count * width)).reshape(count, 2)

    recording, probes = Recording(path, samples, read, stored.step), _probes(body)
    if other := likelier_type(probes, stored):
        cause = f"reads like {other}{_difference(stored, other)}"
        option = f"--format {container}:{other}" if container else f"--format {other}"
        if not given:
            raise FxmodelError(
                f"{path} is marked as {stored} but {cause}: give {option}, or the same with "
                f"{stored} if the mark is right"
            )
        recording = recording.warned(f"The file is read as {stored} but {cause}: try {option}.")
    elif looks_random(probes):
        recording = recording.warned(
            "The file reads like random bytes, as packed or compressed samples do: check --format."
        )
    if spare:
        recording = recording.warned(
            f"The file ends {spare} byte(s) into a {stored} sample, which is left out: it is "
            "truncated, or has another format."
        )
    return recording


def _probes(body: Body) -> Array:
    """Rows of bytes from all over the body."""
    blocks = body.size // _PROBE_BYTES
    chosen = np.linspace(0, blocks - 1, min(blocks, _PROBES)).astype(int).tolist()
    rows = [body.read(block * _PROBE_BYTES, _PROBE_BYTES) for block in chosen]
    return np.array(rows, np.uint8).reshape(-1, _PROBE_BYTES)


def _difference(stored: SampleType, other: SampleType) -> str:
    if stored.size != other.size or (stored.kind == "f") != (other.kind == "f"):
        return ""
    if stored.big_endian != other.big_endian and stored.size > 1:
        return f" (the byte order is {'big' if other.big_endian else 'little'}-endian)"
    if other.low_bits:
        return f" ({other.low_bits} bits whose sign is not extended)"
    return f" (the samples are {'signed' if other.kind == 's' else 'unsigned'})"
