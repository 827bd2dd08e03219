"""The powers that an estimate is made from, and the error that they leave in it."""

from dataclasses import dataclass, replace

import numpy as np

from fxmodel.design import Design
from fxmodel.design.formats import highest_gain
from fxmodel.design.tracking import look_ahead
from fxmodel.design.weigher import kinds
from fxmodel.words.arithmetic import Codes, Flags, Format, Reals, Signal

_TYPICAL_MANTISSA = np.sqrt(0.5)


@dataclass(frozen=True)
class Evidence:
    """Groups of rows that share a weight: blocks and trainings, or else all rows as one group.

    Powers are (trials, groups), and as they are after a perfect correction.
    """

    design: Design
    left: Reals  # in the wanted band, after Q if it is a training
    image: Reals
    unmismatched: Reals  # the noise in each of those that came after the mixer
    rows: Reals
    projected: Flags
    remembered: Reals

    def with_noise(self, power: Reals | float) -> "Evidence":
        """Rounding adds to both bands, and carries no mismatch."""
        return replace(
            self,
            left=self.left + power,
            image=self.image + power,
            unmismatched=self.unmismatched + power,
        )

    def with_stray(self, power: Reals) -> "Evidence":
        """More, or less, of the blocker or the training in the wanted band."""
        return replace(self, left=np.maximum(self.left + power, self.left / 10))

    def leak(self, nu: complex, weight: Format | None = None) -> Signal:
        """(E|leak|^2, E leak^2) of each trial. `weight` is the weigher's word, if it rounds."""
        left, image, regresses = self.left, self.image, self.design.method.regresses
        total = image if regresses else left + image
        variance = left * image / (self.rows * total**2)
        # Noise with no mismatch pulls the estimate towards zero.
        pull = (self.unmismatched + (left if regresses else self.unmismatched)) / total
        shares = np.broadcast_to(self.remembered, left.shape)
        if self.design.method.in_blocks:
            offsets = np.array([kind.gain_offset for kind in kinds(self.design)])
            gains = np.ldexp(total / left, offsets[self.projected.astype(np.int64)])
            if weight:
                gains = np.minimum(gains, _TYPICAL_MANTISSA * 2 ** highest_gain(weight))
                variance = variance + (weight.step / _TYPICAL_MANTISSA) ** 2 * (3 / 8) / 12
            shares = shares * gains
        shares = shares / shares.sum(axis=-1, keepdims=True)
        bias = nu * np.sum(shares * pull, axis=-1)
        return np.stack([np.sum(shares**2 * variance, axis=-1) + np.abs(bias) ** 2, bias**2])


def gather(design: Design, bands: Signal, markers: Codes, unmismatched: float) -> Evidence:
    """`bands` is (s and i*, trials, samples). The last marker starts the scored frame."""
    estimator = design.cfg.estimator
    if design.method.in_blocks:
        block, places = estimator.block, markers if design.table else markers[:0]
        seen = markers[-1] // block + look_ahead(design)
        edges = block * np.arange(1, max(seen, not design.table) + 1)
        index = np.minimum(edges[:, None] + np.arange(-block, 0), bands.shape[-1] - 1)
        powers = np.concatenate(
            [power(bands[..., index]), power(read_rows(design, bands, places))], axis=-1
        )
        order = np.argsort(np.append(edges, places), kind="stable")
        powers, projected = powers[..., order], order >= len(edges)
        rows = np.where(projected, design.rows, block).astype(float)
        remembered = _remembered(len(order), estimator.memory)
    else:
        places = markers[: len(markers) - design.method.sums_frames]
        weights = _remembered(len(places), estimator.memory)
        powers = (power(read_rows(design, bands, places)) @ weights / weights.sum())[..., None]
        rows = np.array([design.rows * weights.sum() ** 2 / (weights**2).sum()])
        projected, remembered = np.array([not design.method.sums_frames]), np.ones(1)
    left, image = powers
    return Evidence(
        design, left, image, np.full_like(left, unmismatched), rows, projected, remembered
    )


def read_rows(design: Design, signal: Signal, markers: Codes) -> Signal:
    """(..., markers, rows): the window at each marker, after Q if there is one."""
    windows = signal[..., markers[:, None] + np.arange(design.window)]
    return windows @ design.table.exact.q.T if design.table else windows


def power(signal: Signal) -> Reals:
    return np.asarray(np.mean(np.abs(signal) ** 2, axis=-1))


def _remembered(count: int, memory: int) -> Reals:
    """What the moments keep of each of `count` addends."""
    since = count - np.maximum(np.arange(1, count + 1), min(count, 1 << memory))
    return np.asarray((1 - 2.0**-memory) ** since)
