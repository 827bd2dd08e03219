"""The two ends of the pipe: whole samples in, and bytes out."""

import select
import time
from collections.abc import Iterator
from contextlib import suppress
from io import RawIOBase

import numpy as np

from fxmodel.words.arithmetic import Array

# A chunk costs about a millisecond however short it is, so a trickle is gathered for this long.
_GATHER_SECONDS = 0.01
_PIPE_BYTES = 1 << 20


class Intake:
    """Chunks of up to `most` samples of `width` bytes each. `spare` bytes were left at the end."""

    def __init__(self, source: RawIOBase, width: int, most: int) -> None:
        self.spare = 0
        self._source, self._width = source, width
        self._buffer = np.empty(most * width, np.uint8)

    def __iter__(self) -> Iterator[tuple[Array, bool]]:
        """Each with whether it is the last, which may be empty. The next one overwrites it."""
        ended = False
        while not ended:
            filled, ended = self._gather()
            self.spare = filled % self._width
            yield self._buffer[: filled - self.spare], ended
            self._buffer[: self.spare] = self._buffer[filled - self.spare : filled]

    def _gather(self) -> tuple[int, bool]:
        filled, deadline = self.spare, None
        while filled < len(self._buffer):
            count = self._source.readinto(self._buffer[filled:].data)
            if count == 0:
                return filled, True
            filled += count or 0  # None, if it was opened not to block
            deadline = deadline or (time.monotonic() + _GATHER_SECONDS if count else None)
            if not _has_more(self._source, deadline) and deadline:
                break
        return filled, False


def _has_more(source: RawIOBase, deadline: float | None) -> bool:
    left = None if deadline is None else deadline - time.monotonic()
    with suppress(OSError):  # Windows cannot wait for a pipe
        return (left is None or left > 0) and bool(select.select([source], [], [], left)[0])
    return False


def write_all(sink: RawIOBase, values: Array) -> None:
    rest = values.reshape(-1).view(np.uint8).data
    while len(rest):
        if (count := sink.write(rest)) is None:  # it was opened not to block
            select.select([], [sink], [])
        rest = rest[count or 0 :]


def widen(pipe: RawIOBase) -> None:
    """Linux's usual 64 kB hold only a few milliseconds of a radio's samples."""
    with suppress(ImportError, AttributeError, OSError):
        import fcntl

        fcntl.fcntl(pipe.fileno(), fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
