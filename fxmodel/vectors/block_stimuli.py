"""The corners of the weigher: what it must weigh, and what it must drop."""

import numpy as np
from numpy.random import Generator

from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.link.waveforms import gaussian
from fxmodel.reference.estimators import mismatch_nu
from fxmodel.stream.framer import NO_INDICES
from fxmodel.vectors.golden import Stimulus
from fxmodel.words.arithmetic import Signal, to_codes

_LOUD_DB = -12


def block_stimuli(cfg: Config, rng: Generator) -> dict[str, Stimulus]:
    block, word = cfg.estimator.block, design_for(cfg).formats.input
    nu = mismatch_nu(cfg.link.gain_db, cfg.link.phase_deg)

    def traffic(blocks: float, wanted_db: float, blocker_db: float) -> Signal:
        s, i = gaussian(rng, (2, int(blocks * block))) * _amplitudes(wanted_db, blocker_db)
        return np.stack([s + nu * i.conj(), i + nu * s.conj()]) - np.conj(nu) * np.stack([s, i])

    def tones(blocks: float, image_db: float) -> Signal:
        tone = np.exp(2j * np.pi * rng.random() * np.arange(int(blocks * block)))
        return np.stack([tone, tone.conj()]) * _amplitudes(0, image_db)

    def case(*parts: Signal, false_markers: int = 0) -> Stimulus:
        codes, _ = to_codes(list(np.hstack(parts)), word)
        starts = np.unique(rng.integers(codes.shape[1], size=false_markers))
        return Stimulus(codes, starts if false_markers else NO_INDICES)

    gaps = (traffic(1.4, -depth, 0) for depth in (5, 10, 80, 30, 45, 20, 60, 0))
    return {
        "gaps_without_markers": case(*gaps, traffic(2, 0, -70)),
        "noise_alone": case(
            traffic(3, -10, 0), traffic(3, -30, -30), traffic(2, -10, -30), false_markers=2
        ),
        "mute": case(traffic(2.05, -10, 0), traffic(1.9, -200, -200), traffic(3, -10, 0)),
        "mirrored": case(
            traffic(2, -10, 0), tones(2, 0), tones(2, -10), tones(2, -15), false_markers=3
        ),
    }


def _amplitudes(*levels_db: float) -> Signal:
    return np.asarray(10 ** ((np.array(levels_db)[:, None] + _LOUD_DB) / 20), dtype=complex)
