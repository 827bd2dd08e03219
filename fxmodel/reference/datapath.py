"""The float estimators as a datapath, so that they stream exactly as the bit-true one does."""

import numpy as np

from fxmodel.design import Design
from fxmodel.reference import estimators
from fxmodel.reference.combined import MAX_DATA_USED, CombinedWeights
from fxmodel.reference.forgetting import forget
from fxmodel.stream.corrector import Estimates
from fxmodel.stream.framer import Frames
from fxmodel.stream.history import RunningSum
from fxmodel.words.arithmetic import Codes, Flags, Reals, Signal

# Of full-scale power a row. Float rounding of a nulled training stays far below it.
_SILENCE = 1e-24


def frame_moments(frames: Frames, chosen: Flags, design: Design) -> Signal:
    """The second moments of each chosen frame, after Q if the estimator has one."""
    d, g = frames.windows(chosen, design.window)
    w1, w2 = d, g.conj()
    if design.table:
        w1, w2 = w1 @ design.table.exact.q.T, w2 @ design.table.exact.q.T
    return estimators.second_moments(w1, w2)


class FloatDatapath:
    """Samples are (d and g, streams, samples)."""

    dtype: type = np.float64

    def __init__(self, design: Design) -> None:
        combined = design.cfg.estimator.method == "combined"
        self.window = design.window + (MAX_DATA_USED if combined else 0)
        self._design = design
        self._weights = CombinedWeights(design) if combined else None
        self._moments = RunningSum(design.cfg.estimator.memory)

    def estimate(self, frames: Frames, counted: Flags, restart: Flags) -> Estimates:
        design = self._design
        sums = frame_moments(frames, counted, design)
        low_energy = sums[0].real + sums[1].real < _SILENCE * design.rows
        if self._weights:
            sums = self._weights.weigh(sums * ~low_energy, frames, counted, restart)
            low_energy = sums[0].real + sums[1].real <= 0
        solve = estimators.least_squares_nu if design.least_squares else estimators.subspace_nu
        coefficients = estimators.to_coefficients(solve(self._moments.push(sums, restart, forget)))
        in_range = estimators.in_supported_range(coefficients)
        return Estimates(np.where(in_range, coefficients, 0), low_energy, ~in_range & ~low_energy)

    def compensate(self, samples: Signal, coefficients: Reals, lengths: Codes) -> Signal:
        nu = np.repeat(estimators.to_nu(coefficients), lengths, axis=-1)
        return estimators.compensate(samples[0], samples[1], nu)
