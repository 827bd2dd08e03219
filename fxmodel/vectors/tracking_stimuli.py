"""The corners of `estimator.track`: a mismatch that moves, and signals that only look so."""

import numpy as np
from numpy.random import Generator

from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.design.downconverter import DownconverterDesign
from fxmodel.link.adc import to_adc
from fxmodel.link.simulator import mismatched
from fxmodel.link.waveforms import gaussian, noise
from fxmodel.reference.estimators import mismatch_nu
from fxmodel.stream.framer import NO_INDICES
from fxmodel.vectors.golden import Stimulus
from fxmodel.words.arithmetic import Signal, to_codes

_LOUD, _FAINT = 0.15, 0.0015
_NU = [mismatch_nu(*each) for each in ((0.6, 3), (-0.4, -2), (1.5, 1))]
# Each stretch's blocks, mismatch, and amplitudes of the wanted signal and of the blocker.
_HOPS = (
    (3.3, 0, _FAINT, _LOUD),
    (6.2, 1, _FAINT, _LOUD),  # under a steady blocker, so it waits for witnesses
    (2.1, 2, _FAINT, _FAINT / 10),
    (3.4, 2, _FAINT, _LOUD),  # believed at once, as the blocker comes on
    (1.3, 1, _FAINT, _LOUD),  # never believed
    (5.7, 0, _FAINT / 2, _LOUD / 2),
)
_DC_STEP = 0.02


def tracking_stimuli(cfg: Config, rng: Generator) -> dict[str, Stimulus]:
    block, word = cfg.estimator.block, design_for(cfg).formats.input

    def stretch(blocks: float, nu: int, wanted: float, blocker: float) -> Signal:
        s, i = gaussian(rng, (2, int(blocks * block)))
        return np.stack(mismatched(wanted * s, blocker * i, _NU[nu]))

    def case(parts: list[Signal], markers: int = 0, ends: tuple[int, ...] = ()) -> Stimulus:
        codes, _ = to_codes(list(np.hstack(parts)), word)
        return Stimulus(codes, np.unique(rng.integers(codes.shape[1], size=markers)), ends)

    ends = np.cumsum([block // 2, 1, 2 * block, block // 2 - 2, 2 * block, 3 * block + 1])
    return {
        "hops": case([stretch(*each) for each in _HOPS]),
        "hops_in_packets": case([stretch(*each) for each in _HOPS[:4]], 3, tuple(ends.tolist())),
        "borderline_hops": case([_borderline(block)]),
        "keyed_carrier": case([stretch(2, 0, _FAINT, _LOUD), _keyed_carrier(block, rng)]),
    }


def hops_at_adc(block: int, downconverter: DownconverterDesign, rng: Generator) -> Stimulus:
    """The DC steps with the mismatch."""
    parts = []
    for blocks, nu, wanted, blocker in _HOPS[:4]:
        s, i = noise(rng, (2, int(blocks * block)), 0.5)
        adc = to_adc(*mismatched(wanted * s, blocker * i, _NU[nu]), downconverter)
        parts.append(adc + _DC_STEP * 1j**nu)
    codes, _ = to_codes([np.concatenate(parts)], downconverter.formats.adc)
    return Stimulus(codes, NO_INDICES)


def _borderline(block: int) -> Signal:
    """Crosses each threshold in small steps. Two tones in different bins leave no noise."""
    steps = 2 ** (np.arange(8) / 4)
    nearing = [each for step in 0.4 / steps for each in (-3, step)]  # until the moments return
    # How far each block's mismatch lies from the first two's, where 1 leaks as much as is wanted.
    offsets = np.array([0, 0, *[3] * 4, *nearing, 3, *[0.19] * 12, *(0.19 + 0.6 * steps)])
    wanted = np.where(offsets == 0, 1 / 512, 1 / 32)[:, None]
    turns = 2j * np.pi * np.arange(block) / block
    s, i = _LOUD * wanted * np.exp(turns), _LOUD * np.exp(2 * turns)
    return np.stack(mismatched(s, i, _NU[0] + offsets[:, None] * wanted)).reshape(2, -1)


def _keyed_carrier(block: int, rng: Generator) -> Signal:
    """Opposite a tone, and so near its mirror that each block of a pulse fits some mismatch."""
    turns = np.arange(10 * block) / block
    s = 10 * _FAINT * np.exp(2j * turns) * (turns % 5 < 3.5)
    s += _FAINT / 10 * gaussian(rng, (1, len(s)))[0]
    return np.stack(mismatched(s, _LOUD * np.exp(-0.5j * turns), _NU[0]))
