"""The float estimators as a datapath, so that they stream exactly as the bit-true one does."""

import numpy as np

from fxmodel.design import Design
from fxmodel.reference import estimators
from fxmodel.reference.forgetting import forget
from fxmodel.reference.tracker import track
from fxmodel.reference.weigher import Weigher
from fxmodel.stream.datapath import Estimates
from fxmodel.stream.history import RunningSum
from fxmodel.stream.lists import in_lists
from fxmodel.stream.tracker import Tracker
from fxmodel.stream.weight_choice import Events
from fxmodel.words.arithmetic import Codes, Flags, Reals, Signal

# Of full-scale power a row. Float rounding of a nulled training stays far below it.
_SILENCE = 1e-24


class FloatDatapath:
    """Samples are (d and g, streams, samples), and sums (|d|^2, |g|^2, d g)."""

    dtype: type = np.float64

    def __init__(self, design: Design) -> None:
        self._design = design
        self._moments = RunningSum(design.cfg.estimator.memory)
        self._weigher, self._tracker = Weigher(design), Tracker(design)

    def frame_sums(self, windows: Signal) -> Signal:
        if not (table := self._design.table):
            return self.block_sums(windows)
        d, g = windows
        return estimators.second_moments(d @ table.exact.q.T, g.conj() @ table.exact.q.T)

    def block_sums(self, windows: Signal) -> Signal:
        return estimators.second_moments(windows[0], windows[1].conj())

    def clipped_or_muted(self, samples: Signal) -> Flags:
        """Floats beyond full scale were not clipped, so they count."""
        step, parts = self._design.formats.input.step, np.stack([samples.real, samples.imag])
        at_rails = np.any(np.abs(np.abs(parts + step / 2) - 1) <= step, axis=(0, 1))
        return np.asarray(at_rails | np.all(parts**2 < _SILENCE, axis=(0, 1)))

    def estimate(self, sums: Signal, restart: Flags) -> Estimates:
        solved = self._solve(self._moments.push(sums, restart, forget))
        return Estimates.of_frames(solved, self._silent(sums), sums)

    def estimate_weighted(self, sums: Signal, events: Events) -> Estimates:
        addends, weights = self._weigher.push(sums, events, self._silent(sums))
        held = self._tracker.push(addends, weights, events, forget, in_lists(track))
        return Estimates.of_events(self._solve(held.moments), held, (addends, weights), events.due)

    def compensate(self, samples: Signal, coefficients: Reals, lengths: Codes) -> Signal:
        nu = np.repeat(estimators.to_nu(coefficients), lengths, axis=-1)
        return estimators.compensate(samples[0], samples[1], nu)

    def _silent(self, sums: Signal) -> Flags:
        return np.asarray(sums[0].real + sums[1].real < _SILENCE * self._design.rows)

    def _solve(self, moments: Signal) -> tuple[Reals, Flags]:
        nu = estimators.solve(moments, self._design.method.regresses)
        coefficients = estimators.to_coefficients(nu)
        in_range = estimators.in_supported_range(coefficients)
        return np.where(in_range, coefficients, 0), in_range
