"""A receiver at work: it changes channel and gain for each packet, and its mismatch and DC move."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fxmodel.config.link import Link
from fxmodel.link.waveforms import gaussian
from fxmodel.reference.estimators import mismatch_nu
from fxmodel.words.arithmetic import Reals, Signal

# For the keys that a configuration leaves out. They are assumptions: no radio was measured.
_ASSUMED = {"hop_gain_db": 0.1, "hop_phase_deg": 0.5, "hop_level_db": 6.0, "hop_dc_dbfs": -32.0}


class Hops(NamedTuple):
    """One value a hop."""

    level: Reals  # an amplitude of at most 1: what the gain control's coarse steps leave
    nu: Signal
    dc: Signal


def asks_for_hops(link: Link) -> bool:
    return any(getattr(link, key) is not None for key in _ASSUMED)


def step_sizes(link: Link) -> dict[str, float]:
    given = {key: getattr(link, key) for key in _ASSUMED}
    return {key: _ASSUMED[key] if size is None else size for key, size in given.items()}


def draw_hops(link: Link, count: int, rng: Generator) -> Hops:
    """Each hop is drawn afresh about the link's own mismatch, so no table could learn them."""
    sizes = step_sizes(link)
    gains = rng.normal(link.gain_db, sizes["hop_gain_db"], count)
    phases = rng.normal(link.phase_deg, sizes["hop_phase_deg"], count)
    return Hops(
        level=10 ** (-rng.uniform(0, sizes["hop_level_db"], count) / 20),
        nu=np.array(list(map(mismatch_nu, gains, phases))),
        dc=10 ** (sizes["hop_dc_dbfs"] / 20) * gaussian(rng, (1, count))[0],
    )
