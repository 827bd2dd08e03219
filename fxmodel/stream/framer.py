"""Finds the frames in a stream."""

from dataclasses import dataclass

import numpy as np

from fxmodel.words.arithmetic import Array, Codes, Flags

NO_INDICES: Codes = np.zeros(0, dtype=np.int64)


@dataclass(frozen=True)
class Frames:
    """Released samples, shaped (parts, streams, samples), and the frames that start in them."""

    samples: Array
    starts: Codes
    reach: Codes  # samples of each frame's window that came before a marker or tlast cut it

    def windows(self, chosen: Flags, length: int) -> Array:
        """The first samples of the chosen frames, shaped (parts, streams, frames, length)."""
        starts = self.starts[chosen]
        if not len(starts):
            return np.zeros((*self.samples.shape[:2], 0, length), self.samples.dtype)
        sliding = np.lib.stride_tricks.sliding_window_view(self.samples, length, axis=-1)
        spacing = np.diff(starts)
        if len(spacing) and np.all(spacing == spacing[0]):  # a view is far cheaper than a gather
            return sliding[:, :, starts[0] : starts[-1] + 1 : spacing[0]]
        return sliding[:, :, starts]


class Framer:
    """Holds back the last frame until its window has arrived."""

    def __init__(self, window: int) -> None:
        self._window = window
        self._held: Array | None = None

    @property
    def holding(self) -> bool:
        return self._held is not None

    def push(self, samples: Array, starts: Codes, last: bool = False) -> Frames:
        """Take samples, with the indices that carry a marker. `last` is tlast on the final one."""
        if self._held is not None:
            starts = np.append(0, starts + self._held.shape[-1])
            samples = np.concatenate([self._held, samples], axis=-1)
            self._held = None
        count = samples.shape[-1]
        stops = np.append(starts[1:], count if last else count + self._window)[: len(starts)]
        reach = np.minimum(stops - starts, self._window)
        if len(starts) and starts[-1] + reach[-1] > count:
            self._held = samples[..., starts[-1] :].copy()
            return Frames(samples[..., : starts[-1]], starts[:-1], reach[:-1])
        return Frames(samples, starts, reach)
