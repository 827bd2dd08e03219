"""Decimating FIRs in a row, with their delay taken out, for floats and for codes alike."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from fxmodel.design.downconverter.cascade import FilterStage
from fxmodel.words.arithmetic import Array, Codes

# Long chunks go through in pieces that stay in the processor's cache.
_PIECE = 1 << 14
_SHORTEST_PIECE = 1 << 9

Filter = Callable[[FilterStage, Array], Array]


class Cascade:
    """Output k is centred on input k * factor, and n inputs give ceil(n / factor) outputs."""

    def __init__(self, stages: Sequence[FilterStage], look_ahead: int) -> None:
        self._stages = stages
        self._look_ahead = look_ahead
        self.kept: dict[int, Array] = {}  # what each stage's next outputs still need

    def push(self, samples: Array, last: bool, filtered: Filter) -> Array:
        """Along the last axis. Zeros lie before the stream, and after its `last` chunk.

        `filtered` gives a stage's outputs for a line of samples, wherever every tap has one.
        """
        zeros = np.zeros((*samples.shape[:-1], self._look_ahead), samples.dtype)
        self.kept.setdefault(0, zeros)
        if last:
            samples = np.concatenate([samples, zeros], axis=-1)
        for n, stage in enumerate(self._stages):
            line = np.concatenate([self.kept.get(n, samples[..., :0]), samples], axis=-1)
            samples = filtered(stage, line)
            self.kept[n] = line[..., samples.shape[-1] * stage.low_pass.factor :].copy()
        return samples


def output_count(line: Array, taps: Array, factor: int) -> int:
    return max((int(line.shape[-1]) - len(taps)) // factor + 1, 0)


def decimated(line: Array, taps: Array, factor: int) -> Array:
    """Every `factor`th output of a symmetric FIR. It is exact on integers."""
    if not output_count(line, taps, factor):
        return line[..., :0].astype(taps.dtype)
    windows = np.lib.stride_tricks.sliding_window_view(line, len(taps), axis=-1)
    return np.einsum("...t,t->...", windows[..., ::factor, :], taps)


def pieces(samples: Array, last: bool, piece: int = _PIECE) -> Iterator[tuple[Array, bool]]:
    """Of (..., streams, samples), each with whether it ends the stream. There is at least one."""
    streams, count = samples.shape[-2:]
    size = max(piece // max(streams, 1), _SHORTEST_PIECE)
    for start in range(0, max(count, 1), size):
        yield samples[..., start : start + size], last and start + size >= count


def decimated_markers(starts: Codes, factor: int, samples: int) -> Codes:
    """Each marker moves to the nearest output sample, if the stream has one."""
    nearest = np.unique((starts + factor // 2) // factor)
    return nearest[nearest * factor < samples]
