"""Predicts what each quantisation point costs. docs/word-lengths.md gives the method.

It never runs the bit-true model. From the float link it takes only each trial's powers.
"""

import numpy as np

from fxmodel.config import Config
from fxmodel.design import Design, fixed_design_for
from fxmodel.reference import estimators
from fxmodel.studies.trials import batches, receive
from fxmodel.training.nulling import positions, sequence
from fxmodel.words.arithmetic import Format, Reals, Signal

_TRIALS = 400
_NUDGE = 1e-6
# The rounding steps of the solve, by the word length that sets them.
_ROUNDINGS = {
    "moments": {"uu": "mantissa", "vv": "mantissa", "uv": "mantissa"},
    "root": dict.fromkeys(("uu vv", "uv uv", "uu uu", "uv sum", "root"), "root"),
    "reciprocal": {"reciprocal": "reciprocal"},
    "coefficients": {"gain": "coefficient", "phase": "coefficient"},
}


class NoiseModel:
    """The leak is the image's amplitude after correction; output SIR falls with its square."""

    def __init__(self, cfg: Config, seed: int) -> None:
        self._cfg, design = cfg, fixed_design_for(cfg)
        self._nu = nu = estimators.mismatch_nu(cfg.link.gain_db, cfg.link.phase_deg)
        self._determinant = 1 - 2 * nu.real
        batch = next(batches(cfg, _TRIALS, seed))
        received = receive(cfg, batch.trials, batch.rng)
        d, g, wanted = (
            x.reshape(batch.trials, -1, cfg.frame.length)
            for x in (received.d, received.g, received.wanted)
        )
        s, i = estimators.compensate(d, g, np.array(nu)), estimators.compensate(g, d, np.array(nu))
        self._noise, self._blocker = _power(s[:, -1] - wanted[:, -1]), _power(i[:, -1])

        weights = _frame_weights(cfg.link.frames, cfg.estimator.memory)
        self._rows = design.rows * weights.sum() ** 2 / (weights**2).sum()
        self._wanted = _power(wanted[:, : len(weights)]) @ weights / weights.sum()

        def rows(signal: Signal) -> Signal:
            windows = signal[:, : len(weights), : design.window] * np.sqrt(weights)[:, None]
            projected = windows @ design.table.exact.q.T if design.table else windows
            return projected.reshape(batch.trials, -1)

        self._left, self._image = (_power(rows(x)) / weights.mean() for x in (s, i.conj()))
        self._mantissas = _mantissas(rows(d + g.conj()), rows(d - g.conj()), design.least_squares)

    def loss(self, node: str, bits: int) -> Reals:
        """The mean SIR and SINR in dB that `node` loses at this width. "input" is the ADC."""
        design = fixed_design_for(self._cfg.replace(widths={node: bits}))
        formats, adc = design.formats, self._referred(design.formats.input)
        present = 0 if node == "input" else adc
        before = self._leak(design, present)
        on_output = 0.0
        if node == "input":
            after, on_output = self._leak(design, adc), adc
        elif node == "rom":
            after = self._leak(design, adc, _training_through_q(design) * self._wanted)
        elif node == "projected":
            after = self._leak(design, adc + self._referred(formats.projected) / 2)
        elif node == "output":
            after, on_output = before, formats.output.step**2 / 6
        else:
            after = before + self._rounding_in_solve(design, _ROUNDINGS[node])

        floor = self._noise + present
        noise = [floor + self._blocker * leak[0].real for leak in (before, after)]
        sir = _typical(after) / _typical(before)
        return np.array(
            [10 * np.log10(ratio).mean() for ratio in (sir, (noise[1] + on_output) / noise[0])]
        )

    def _referred(self, word: Format) -> float:
        """Rounding noise on d and g, as it appears on the corrected signal."""
        return (
            word.step**2 / 6 * (abs(1 - self._nu) ** 2 + abs(self._nu) ** 2) / self._determinant**2
        )

    def _leak(self, design: Design, rounding: float, training: Reals | float = 0) -> Signal:
        """(E|leak|^2, E leak^2), with `rounding` added to both bands and `training` to one."""
        left, image = self._left + rounding + training, self._image + rounding
        total = image if design.least_squares else left + image
        # Rounding noise has no mismatch, so it pulls the estimate towards zero.
        bias = self._nu * (left + rounding if design.least_squares else 2 * rounding) / total
        return np.stack([left * image / (self._rows * total**2) + np.abs(bias) ** 2, bias**2])

    def _rounding_in_solve(self, design: Design, steps: dict[str, str]) -> Signal:
        """Each rounding adds step^2 / 12, through the slope of the exact solve."""
        exact = _solve(self._mantissas, design.least_squares, "")
        leaks = np.array([
            (_solve(self._mantissas, design.least_squares, name) - exact)
            * getattr(design.formats, word).step
            for name, word in steps.items()
        ]) / (_NUDGE * self._determinant * np.sqrt(12))  # fmt: skip
        return np.stack([np.sum(np.abs(leaks) ** 2, axis=0), np.sum(leaks**2, axis=0)])


def _typical(leak: Signal) -> Reals:
    """Proportional to exp(E ln|leak|^2) for a Gaussian, whose two axes may differ."""
    power, skew = leak[0].real, np.abs(leak[1])
    return np.asarray(power + np.sqrt(np.maximum(power**2 - skew**2, 0)))


def _solve(mantissas: Reals, least_squares: bool, nudged: str) -> Signal:
    """nu from the solve in floats, with one of its rounding points moved a little."""

    def at(name: str, value: Reals) -> Reals:
        return value + _NUDGE * (name == nudged)

    uu, vv, uv = map(at, ("uu", "vv", "uv"), mantissas)
    uv_squared = at("uv uv", uv * uv)
    denominator = at("uu vv", uu * vv) - uv_squared
    if least_squares:
        gain, phase = at("uu uu", uu * uu) + uv_squared, at("uv sum", uv * (uu + vv))
    else:
        gain, phase, denominator = uu, uv, at("root", np.sqrt(np.abs(denominator)))
    half = at("reciprocal", 1 / denominator) / 2
    return estimators.to_nu(np.stack([at("gain", gain * half - 0.5), at("phase", phase * half)]))


def _mantissas(wu: Signal, wv: Signal, least_squares: bool) -> Reals:
    uu, vv, cross = estimators.second_moments(wv, wu)[[1, 0, 2]]
    moments = np.stack([uu.real, vv.real, cross.imag])
    moments[:2] -= cross.real * least_squares
    return np.asarray(np.ldexp(moments, -np.frexp(np.abs(moments).max(axis=0))[1]))


def _training_through_q(design: Design) -> float:
    """The power a row that the ROM's rounding lets through, of a training of power 1."""
    assert design.table
    frame, training = design.cfg.frame, design.cfg.training
    error = (design.table.quantised - design.table.exact.q)[:, positions(frame, training)]
    return float(_power(error @ sequence(frame, training)))


def _frame_weights(frames: int, memory: int) -> Reals:
    return np.asarray(
        (1 - 2.0**-memory)
        ** (frames - np.maximum(np.arange(1, frames + 1), min(frames, 1 << memory)))
    )


def _power(signal: Signal) -> Reals:
    return np.asarray(np.mean(np.abs(signal) ** 2, axis=-1))
