"""Cuts a stream into blocks."""

import numpy as np

from fxmodel.words.arithmetic import Array, Codes


class BlockCounter:
    """Blocks lie back to back from the first sample on, whatever the markers and tlast do."""

    def __init__(self, length: int, eager: bool = False) -> None:
        self._length, self._lag = length, not eager
        self._open: Array | None = None  # the samples since the latest edge

    def push(self, samples: Array) -> tuple[Codes, Array]:
        """The samples that start a block, and the blocks that are complete.

        A block is complete at the sample after it, or if `eager` at its own last one.
        """
        line = samples if self._open is None else np.concatenate([self._open, samples], axis=-1)
        before = line.shape[-1] - samples.shape[-1]
        edges = np.arange(self._length if before else 0, line.shape[-1], self._length)
        count = max(line.shape[-1] - self._lag, 0) // self._length
        self._open = line[..., count * self._length :].copy()
        blocks = line[..., : count * self._length].reshape(*line.shape[:2], count, self._length)
        return edges - before, blocks
