"""A bounded sample of a long baseband signal, for the measurements and plots of a correction."""

import numpy as np

from fxmodel.words.arithmetic import Array, Flags

_MOST_SAMPLES = 1 << 18
_SPOT_CHECKS = 32  # samples of a stretch that judge its power


class Excerpts:
    """Cuts the signal into stretches, and keeps from each run of them the strongest image band.

    That finds a rare blocker, and covers the whole recording. A short signal is kept whole.
    """

    def __init__(self, samples: int, stretch: int) -> None:
        self.stretch = min(stretch, samples)
        self._stretches = samples // self.stretch
        slots = min(self._stretches, max(_MOST_SAMPLES // self.stretch, 1))
        self._parts = np.zeros((4, slots, self.stretch), dtype=np.float32)
        self._unfit = np.zeros((slots, self.stretch), dtype=bool)
        self._scores = np.full(slots, -np.inf)
        self._rest = self._parts[:, 0, :0], self._unfit[0, :0]
        self._seen = 0

    @property
    def signals(self) -> Array:
        """d and g, with the stretches end to end."""
        return (self._parts[0::2] + 1j * self._parts[1::2]).reshape(2, -1)

    @property
    def unfit(self) -> Flags:
        return self._unfit.ravel()

    def add(self, parts: Array, unfit: Flags) -> None:
        """Take (d_re, d_im, g_re, g_im), and which samples no measurement should use."""
        wanting = -len(self._rest[1]) % self.stretch
        self._rest = (
            np.hstack([self._rest[0], parts[:, :wanting]]),
            np.append(self._rest[1], unfit[:wanting]),
        )
        if len(unfit) < wanting:
            return
        self._offer(*self._rest)
        end = len(unfit) - (len(unfit) - wanting) % self.stretch
        self._offer(parts[:, wanting:end], unfit[wanting:end])
        self._rest = parts[:, end:], unfit[end:]

    def _offer(self, parts: Array, unfit: Flags) -> None:
        parts, unfit = parts.reshape(4, -1, self.stretch), unfit.reshape(-1, self.stretch)
        spots = np.s_[..., :: max(self.stretch // _SPOT_CHECKS, 1)]
        powers = np.square(parts[2:][spots], dtype=float) * ~unfit[spots]
        for number, score in enumerate(powers.sum(axis=(0, 2)).tolist()):
            slot = (self._seen + number) * len(self._scores) // self._stretches
            if score > self._scores[slot]:
                self._scores[slot] = score
                self._parts[:, slot], self._unfit[slot] = parts[:, number], unfit[number]
        self._seen += len(unfit)
