"""Predicts what each quantisation point costs. docs/word-lengths.md gives the method.

It never runs the bit-true model. From the float link it takes only each trial's powers.
"""

import numpy as np

from fxmodel.config import Config
from fxmodel.design import Design, design_for
from fxmodel.link.band import Band
from fxmodel.link.simulator import post_mixer_noise, signal_power
from fxmodel.reference import estimators
from fxmodel.reference.downconverter import FloatDownconverter
from fxmodel.studies.trials import Trials, batches
from fxmodel.training.nulling import positions, sequence
from fxmodel.wordlengths.downconverter_noise import DOWNCONVERTER_NODES, added_by, rounding_power
from fxmodel.wordlengths.evidence import gather, power, read_rows
from fxmodel.wordlengths.nodes import adc_node
from fxmodel.wordlengths.solve_noise import ROUNDINGS, errors_of_solve, normalised_moments
from fxmodel.words.arithmetic import Reals, Signal

_TRIALS = 400
# Beyond these, a floor is nothing to a leak, or a leak nothing to a floor.
_FLOOR_OVER_LEAK = (1e-12, 500)


class NoiseModel:
    """The leak is the image's amplitude after correction; output SIR falls with its square.

    Behind a down-converter there is also a floor, of power that no estimate can remove.
    """

    def __init__(self, cfg: Config, seed: int) -> None:
        self._cfg, design, link = cfg, design_for(cfg), cfg.link
        trials = Trials.draw(cfg, next(batches(cfg, _TRIALS, seed)))
        if trials.downconverter:
            d, g = FloatDownconverter(trials.downconverter).push(trials.inputs[0], last=True)
            band = Band(cfg)
            self._nu, self._floor = band.best_estimate, band.floor
        else:
            d, g = trials.inputs
            self._nu, self._floor = estimators.mismatch_nu(link.gain_db, link.phase_deg), 0.0
        self._determinant = 1 - 2 * self._nu.real
        self._referral = (abs(1 - self._nu) ** 2 + abs(self._nu) ** 2) / self._determinant**2

        s, i = (estimators.compensate(*pair, np.array(self._nu)) for pair in ((d, g), (g, d)))
        scored, wanted = trials.scored, trials.wanted
        if trials.downconverter:  # skew turns the signal too, which is no noise
            wanted = wanted * np.vdot(wanted, s) / np.vdot(wanted, wanted)
        self._noise, self._blocker = power((s - wanted)[:, scored]), power(i[:, scored])
        self._wanted = power(wanted[:, trials.markers[:, None] + np.arange(cfg.frame.length)])
        late_noise = signal_power(link) * post_mixer_noise(link) * self._referral
        self._evidence = gather(design, np.stack([s, i.conj()]), trials.markers, late_noise)
        pair = np.stack([d + g.conj(), d - g.conj()])
        pair = read_rows(design, pair, trials.markers) if design.table else pair
        u, v = pair.reshape(2, len(d), -1)
        self._mantissas = normalised_moments(u, v, design.method.regresses)

    def loss(self, node: str, bits: int) -> Reals:
        """The mean SIR and SINR in dB that `node` loses at this width."""
        cfg = self._cfg.replace(widths={node: bits})
        design, nu, wanted = design_for(cfg), self._nu, self._wanted.mean(axis=-1)
        adc = 0 if node == adc_node(cfg) else added_by(adc_node(cfg), cfg).noise * self._referral
        evidence, floor = self._evidence.with_noise(adc), self._floor
        before = after = evidence.leak(nu)
        on_output: Reals | float = 0.0
        if node in DOWNCONVERTER_NODES:
            added = added_by(node, cfg)
            noise, through = added.noise * self._referral, added.leak + added.spurs
            training = added.distortion * wanted[:, None] * evidence.projected
            stray = evidence.with_stray(through * evidence.image + training)
            after, floor = stray.with_noise(noise).leak(nu), floor + added.leak
            on_output = noise + through * self._blocker + added.distortion * self._wanted[:, -1]
        elif node == "rom":
            training = _training_through_q(design) * wanted[:, None] * evidence.projected
            after = evidence.with_stray(training).leak(nu)
        elif node == "projected":
            noise = rounding_power(design.formats.projected) * self._referral / 2
            after = evidence.with_noise(np.where(evidence.projected, noise, 0.0)).leak(nu)
        elif node == "weight":
            after = evidence.leak(nu, design.formats.weight)
        elif node == "output":
            on_output = rounding_power(design.formats.output)
        elif node in ROUNDINGS:
            errors = errors_of_solve(node, design, self._mantissas) / self._determinant
            after = before + np.sum([np.abs(errors) ** 2, errors**2], axis=1)

        noises = [self._noise + adc + self._blocker * leak[0].real for leak in (before, after)]
        sir = _typical(after, floor) / _typical(before, self._floor)
        sinr = np.maximum(noises[1] + on_output, noises[1] / 10) / noises[0]
        return np.array([10 * np.log10(ratio).mean() for ratio in (sir, sinr)])


def _typical(leak: Signal, floor: float) -> Reals:
    """exp(E ln(floor + |leak|^2)) for a Gaussian leak, whose two axes may differ."""
    from scipy.special import exp1

    mean, skew = leak[0].real, np.abs(leak[1])
    circular = (mean + np.sqrt(np.maximum(mean**2 - skew**2, 0))) / 2
    ratio = np.clip(floor / circular, *_FLOOR_OVER_LEAK)
    return np.asarray(np.maximum(floor, ratio * circular) * np.exp(np.exp(ratio) * exp1(ratio)))


def _training_through_q(design: Design) -> float:
    """The power a row that the ROM's rounding lets through, of a training of power 1."""
    assert design.table
    frame, training = design.cfg.frame, design.cfg.training
    error = (design.table.quantised - design.table.exact.q)[:, positions(frame, training)]
    return float(power(error @ sequence(frame, training)))
