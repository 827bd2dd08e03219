"""The cases of a vector set that start at the ADC."""

import numpy as np

from fxmodel.config import Config
from fxmodel.design.frontend import Frontend
from fxmodel.link.adc import to_adc
from fxmodel.link.simulator import simulate
from fxmodel.reference.downconverter import carrier
from fxmodel.vectors.golden import Stimulus
from fxmodel.words.arithmetic import to_codes


def adc_stimuli(
    cfg: Config, frontend: Frontend, frames: int, rng: np.random.Generator
) -> dict[str, Stimulus]:
    """`frames` is as many as a case can afford at the core's input."""
    return {
        "adc_link": _link(cfg, frontend, max(frames // frontend.decimate, 2), rng),
        "adc_corners": _corners(frontend, rng),
    }


def _link(cfg: Config, frontend: Frontend, frames: int, rng: np.random.Generator) -> Stimulus:
    received = simulate(cfg.replace(link={"frames": frames}), 1, rng)
    codes, _ = to_codes([to_adc(received.d[0], received.g[0], frontend)], frontend.formats.adc)
    return Stimulus(codes, np.arange(frames) * cfg.frame.length * frontend.decimate)


def _corners(frontend: Frontend, rng: np.random.Generator) -> Stimulus:
    """Square waves at either IF, then extreme codes, with markers and tlast at odd places."""
    word, count = frontend.formats.adc, 2 * len(frontend.taps) + 16 * frontend.decimate
    tone = carrier(0, count, frontend)
    square, _ = to_codes([100 * np.concatenate([tone, tone.conj()])], word)
    extremes = rng.choice([word.lowest, word.highest], (2, count))
    codes = np.hstack([square, extremes, np.full((2, count), word.lowest)])
    starts = np.arange(16) * (codes.shape[1] // 16) + np.arange(16) % frontend.decimate
    ends = (2 * count + 2, 2 * count + 3, 3 * count)
    return Stimulus(codes, np.unique([*starts, *ends]), ends)
