"""A bounded sample of a long run, for the measurements and plots of a correction."""

from dataclasses import dataclass, replace

import numpy as np

from fxmodel.analysis.image.band import Band
from fxmodel.reference.estimators import compensate
from fxmodel.words.arithmetic import Array, Codes, Flags, Reals

_MOST_SAMPLES = 1 << 18
_SPOT_CHECKS = 32  # samples of a stretch that judge its power
_ODD_CHECKS = 256  # and those that judge whether it is its own mirror image


@dataclass(frozen=True)
class Stretches:
    """Unrelated pieces of d and g, all of one length."""

    signals: Array  # (d and g, stretches, samples)
    unfit: Flags  # (stretches, samples) that no measurement should use
    grain: float  # the most that the rounding of the samples can add to d g

    @property
    def length(self) -> int:
        return int(self.unfit.shape[1])

    def __getitem__(self, chosen: slice | Array) -> "Stretches":
        return replace(self, signals=self.signals[:, chosen], unfit=self.unfit[chosen])

    def sample(self, most: int) -> "Stretches":
        return self[:: -(-len(self.unfit) // most)]

    def cut(self, length: int) -> "Stretches":
        return Stretches(
            self.signals.reshape(2, -1, length), self.unfit.reshape(-1, length), self.grain
        )

    def corrected(self, nu: complex) -> "Stretches":
        signals = compensate(self.signals, self.signals[::-1], np.array(nu, np.complex64))
        return replace(self, signals=signals)

    def cleaned(self, band: Band) -> "Stretches":
        """Less the unfit samples, and the ADC's DC: a tone at minus the IF in d, and plus in g."""
        cycles = band.centre * np.outer([-1, 1], np.arange(self.length))
        tones = np.exp(2j * np.pi * cycles).astype(np.complex64)[:, None]
        amplitudes = np.vecdot(tones, self.signals)[..., None] / self.length
        return replace(self, signals=(self.signals - amplitudes * tones) * ~self.unfit)


class Excerpts:
    """Cuts the run into stretches, and keeps from each zone of them the strongest image band.

    That finds a rare blocker, and covers the whole recording. It also keeps the last stretch, and
    the one that is most like its own mirror image. A short run is kept whole, but for its start.
    """

    def __init__(self, samples: int, stretch: int, grain: float = 0) -> None:
        self._grain = grain
        self.stretch, self._steps = min(stretch, samples), np.ones(2)
        self._stretches, self._head = divmod(samples, self.stretch)
        self._zones = min(self._stretches, max(_MOST_SAMPLES // self.stretch, 1))
        slots = self._zones + 2
        self._parts = np.zeros((6, slots, self.stretch), dtype=np.float32)
        self._unfit = np.zeros((slots, self.stretch), dtype=bool)
        self._scores, self._numbers = np.full(slots, -np.inf), np.zeros(slots, int)
        self._rest = self._parts[:, 0, :0], self._unfit[0, :0]
        self._seen, self._unwanted = 0, self._head

    @property
    def starts(self) -> Codes:
        return self._head + np.unique(self._numbers) * self.stretch

    @property
    def received(self) -> Stretches:
        d, g, _ = self._signals()
        return Stretches(np.stack([d, g]), self._unfit[self._order()], self._grain)

    @property
    def delivered(self) -> Stretches:
        """The core's own output, and the image band, which is what it leaves of d + g*."""
        d, g, output = self._signals()
        return Stretches(
            np.stack([output, (d - output).conj() + g]), self._unfit[self._order()], self._grain
        )

    def add(self, samples: Array, output: Array, unfit: Flags, steps: Reals) -> None:
        """Take (d_re, d_im, g_re, g_im) and the output's two parts, with the step of each."""
        self._steps = steps
        first = min(self._unwanted, len(unfit))
        self._unwanted -= first
        whole = min(first + -len(self._rest[1]) % self.stretch, len(unfit))
        end = len(unfit) - (len(unfit) - whole) % self.stretch
        self._rest = (
            np.hstack(
                [self._rest[0], np.vstack([samples[:, first:whole], output[:, first:whole]])]
            ),
            np.append(self._rest[1], unfit[first:whole]),
        )
        if len(self._rest[1]) % self.stretch:
            return
        self._offer(self._rest[0][:4], self._rest[0][4:], self._rest[1])
        self._offer(samples[:, whole:end], output[:, whole:end], unfit[whole:end])
        self._rest = np.vstack([samples[:, end:], output[:, end:]]), unfit[end:]

    def _offer(self, samples: Array, output: Array, unfit: Flags) -> None:
        samples, output = samples.reshape(4, -1, self.stretch), output.reshape(2, -1, self.stretch)
        unfit = unfit.reshape(-1, self.stretch)
        spots = np.s_[..., :: max(self.stretch // _SPOT_CHECKS, 1)]
        powers = (np.square(samples[2:][spots], dtype=float) * ~unfit[spots]).sum(axis=(0, 2))
        oddness = _oddness(samples[..., :_ODD_CHECKS] * ~unfit[:, :_ODD_CHECKS])
        for n, (level, odd) in enumerate(zip(powers.tolist(), oddness.tolist(), strict=True)):
            number = self._seen + n
            bids = [(number * self._zones // self._stretches, level), (-2, odd)]
            for slot, score in bids + [(-1, 0)] * (number == self._stretches - 1):
                if score > self._scores[slot]:
                    self._scores[slot], self._numbers[slot] = score, number
                    self._parts[:4, slot], self._parts[4:, slot] = samples[:, n], output[:, n]
                    self._unfit[slot] = unfit[n]
        self._seen += len(unfit)

    def _order(self) -> Codes:
        return np.unique(self._numbers, return_index=True)[1]

    def _signals(self) -> Array:
        parts = (
            self._parts[:, self._order()]
            * np.repeat(self._steps, [4, 2]).astype(np.float32)[:, None, None]
        )
        return np.asarray(parts[0::2] + 1j * parts[1::2])


def _oddness(parts: Array) -> Array:
    """How much of each stretch's power d shares with g*."""
    parts = parts.astype(float)
    d, g = parts[0::2] + 1j * parts[1::2]
    return np.asarray(
        np.abs(np.vecdot(g.conj(), d)) / (np.vecdot(parts, parts).sum(axis=0) + 1e-30)
    )
