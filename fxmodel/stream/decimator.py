"""A decimating FIR with its delay taken out. It is exact on integers."""

import numpy as np

from fxmodel.words.arithmetic import Array, Codes


class Decimator:
    """Output k is centred on input k * factor, and n inputs give ceil(n / factor) outputs."""

    def __init__(self, taps: Array, factor: int) -> None:
        self._taps = taps
        self._factor = factor
        self._history: Array | None = None

    def push(self, samples: Array, last: bool) -> Array:
        """Filter along the last axis. After the `last` chunk, zeros flush the filter."""
        zeros = np.zeros((*samples.shape[:-1], len(self._taps) // 2), samples.dtype)
        before = zeros if self._history is None else self._history
        line = np.concatenate([before, samples, zeros] if last else [before, samples], axis=-1)
        count = max((line.shape[-1] - len(self._taps)) // self._factor + 1, 0)
        self._history = line[..., count * self._factor :].copy()
        if not count:
            return line[..., :0]
        windows = np.lib.stride_tricks.sliding_window_view(line, len(self._taps), axis=-1)
        return np.einsum("...t,t->...", windows[..., :: self._factor, :], self._taps[::-1].copy())


def decimated_markers(starts: Codes, factor: int, samples: int) -> Codes:
    """Each marker moves to the nearest output sample, if the stream has one."""
    nearest = np.unique((starts + factor // 2) // factor)
    return nearest[nearest * factor < samples]
