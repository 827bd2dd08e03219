"""Markers and clipping, which pass the decimator beside the samples."""

import numpy as np

from fxmodel.stream.framer import NO_INDICES
from fxmodel.words.arithmetic import Array, Codes, Flags, Format

# A scaled or shifted ADC word stops a little short of the rail, so the outer 2**-6 counts.
RAIL_BITS = 6


def near_rails(adc: Array, word: Format) -> Flags:
    """Of codes (i and q, streams, samples), or of complex samples (streams, samples)."""
    limit: float = 1 - 2.0**-RAIL_BITS
    if np.iscomplexobj(adc):
        adc = np.stack([adc.real, adc.imag])
    else:
        limit = -word.lowest - (-word.lowest >> RAIL_BITS)
    if -limit <= adc.min(initial=0) and adc.max(initial=0) < limit:
        return np.zeros(adc.shape[1:], dtype=bool)
    return np.asarray(np.any((adc >= limit) | (adc < -limit), axis=0))


class Sideband:
    """Moves each flag to the nearest output sample, if the stream has one."""

    def __init__(self, factor: int) -> None:
        self._factor = factor
        self._taken = 0  # input samples, from the one under the next output
        self._markers = NO_INDICES  # these two wait for their outputs, and count from the next
        self._clips: Array = np.zeros((2, 0), dtype=np.int64)  # (stream, output)

    def push(self, starts: Codes, clipped: Flags, outputs: int) -> tuple[Codes, Flags]:
        """The markers and the clipping of the `outputs` samples that this chunk released."""
        if not (len(starts) or len(self._markers) or self._clips.size or clipped.any()):
            self._taken += clipped.shape[1] - outputs * self._factor
            return NO_INDICES, np.zeros((len(clipped), outputs), dtype=bool)
        markers = np.union1d(self._markers, self._nearest(starts))
        clips: Array = self._clips
        if clipped.any():
            streams, samples = np.nonzero(clipped)
            clips = np.hstack([clips, [streams, self._nearest(samples)]])
        flags, due = np.zeros((len(clipped), outputs), dtype=bool), clips[1] < outputs
        flags[clips[0, due], clips[1, due]] = True
        self._clips = clips[:, ~due] - [[0], [outputs]]
        self._markers = markers[markers >= outputs] - outputs
        self._taken += clipped.shape[1] - outputs * self._factor
        return markers[markers < outputs], flags

    def _nearest(self, indices: Codes) -> Codes:
        return (indices + self._taken + self._factor // 2) // self._factor
