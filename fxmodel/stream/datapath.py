"""What a stream asks of the arithmetic, in integers or in floats, and what it gives."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from fxmodel.stream.tracker import Tracked
from fxmodel.stream.weight_choice import Events, Weights
from fxmodel.words.arithmetic import Array, Codes, Flags


class Estimates(NamedTuple):
    coefficients: Array  # (gain and phase, streams, frames)
    good: Flags
    low_energy: Flags
    out_of_range: Flags
    restarted: Flags
    addends: Array  # what each frame or event gave the moments

    @classmethod
    def of_frames(cls, solved: tuple[Array, Flags], low_energy: Flags, sums: Array) -> "Estimates":
        coefficients, in_range = solved
        good, out_of_range = in_range & ~low_energy, ~in_range & ~low_energy
        return cls(coefficients, good, low_energy, out_of_range, np.zeros_like(good), sums)

    @classmethod
    def of_events(
        cls, solved: tuple[Array, Flags], held: Tracked, weighed: tuple[Array, Weights], due: Flags
    ) -> "Estimates":
        (coefficients, in_range), (addends, weights) = solved, weighed
        return cls(
            coefficients,
            good=held.fresh & in_range,
            low_energy=weights.low_energy[:, due],
            out_of_range=weights.rejected[:, due] | (held.fresh & ~in_range),
            restarted=held.restarted,
            addends=addends * weights.used if weights.rises.any() else addends,
        )


class Evidence(NamedTuple):
    """What the moments were given. A dropped block gives zeros, and makes them forget nothing."""

    places: Codes  # a frame's marker, or the edge after a block
    is_frame: Flags
    addends: Array  # (3, streams, places): uu, vv and uv in integers, or |d|^2, |g|^2 and d g


class Datapath(Protocol):
    """Samples are (parts, streams, samples), and windows (parts, streams, windows, samples)."""

    dtype: type

    def frame_sums(self, windows: Array) -> Array:
        """The sums of each window, after Q if the estimator has one."""

    def block_sums(self, windows: Array) -> Array:
        """The sums of each block, as it is."""

    def clipped_or_muted(self, samples: Array) -> Flags:
        """The samples that have a part at the lowest or the highest code, or are all zero."""

    def estimate(self, sums: Array, restart: Flags) -> Estimates:
        """One estimate for each frame. `restart` drops the moments before one of them."""

    def estimate_weighted(self, sums: Array, events: Events) -> Estimates:
        """One estimate for each due event."""

    def compensate(self, samples: Array, coefficients: Array, lengths: Codes) -> Array:
        """Correct consecutive runs of samples, each with its own coefficients."""


@dataclass(frozen=True)
class Corrected:
    """The released samples, then one value an update. Positions count from the first of them."""

    samples: Array  # as they came in
    output: Array
    markers: Codes
    starts: Codes  # the updates: markers, and block edges at which the coefficients may move
    held: Array  # the coefficients in use, or in reserve during bypass
    latest: Array  # the same, with any estimate that will apply from the next frame
    low_energy: Flags
    out_of_range: Flags
    cut_short: Flags
    restarted: Flags  # tracking has started the estimate over
    evidence: Evidence
