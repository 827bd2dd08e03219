"""The cases of a vector set that start at the ADC."""

import numpy as np

from fxmodel.config import Config
from fxmodel.design.downconverter import DownconverterDesign
from fxmodel.link.adc import to_adc
from fxmodel.link.simulator import simulate
from fxmodel.reference.dc_block import STUCK
from fxmodel.reference.downconverter import carrier
from fxmodel.vectors.golden import Stimulus
from fxmodel.words.arithmetic import Codes, Format, to_codes

_CLOCKS_TO_FORGET = 20_000  # a slower down-converter's case ends before its mean forgets


def adc_stimuli(
    cfg: Config, downconverter: DownconverterDesign, frames: int, rng: np.random.Generator
) -> dict[str, Stimulus]:
    """`frames` is as many as a case can afford at the core's input."""
    stimuli = {"adc_link": _link(cfg, downconverter, max(frames // downconverter.decimate, 2), rng)}
    if memory := max((stage.memory for stage in downconverter.conditioners), default=0):
        forgetting = memory + 192
        count = forgetting if forgetting * downconverter.clocks <= _CLOCKS_TO_FORGET else 64
        codes = stuck_at_times(downconverter.formats.adc, count, rng)
        stimuli["adc_dc"] = Stimulus(codes, np.array([0]))
    return stimuli | {"adc_corners": _corners(downconverter, rng)}


def stuck_at_times(word: Format, count: int, rng: np.random.Generator) -> Codes:
    """A railed start, then `count` samples of noise on a large DC, some of them repeated."""
    dc = np.array([[word.highest // 3], [word.lowest // 5]])
    noise = dc + rng.integers(word.lowest // 4, word.highest // 4, (2, count))
    # Each rail at either extreme, so that some samples lie over full scale from the mean.
    noise[:, -4:] = np.outer([1, 0], [word.lowest, word.highest, 0, 0])
    noise[1, -2:] = word.lowest, word.highest
    lengths = np.ones(count, dtype=np.int64)
    lengths[[0, 9, 20, -9]] = STUCK + 4, STUCK, STUCK + 1, 2 * STUCK + 3
    noise[:, 0], noise[:, -9] = word.lowest, 0
    return np.repeat(noise, lengths, axis=1)


def _link(
    cfg: Config, downconverter: DownconverterDesign, frames: int, rng: np.random.Generator
) -> Stimulus:
    received = simulate(cfg.replace(link={"frames": frames, "duty": 1}), 1, rng)
    codes, _ = to_codes(
        [to_adc(received.d[0], received.g[0], downconverter)], downconverter.formats.adc
    )
    return Stimulus(codes, np.arange(frames) * cfg.frame.length * downconverter.decimate)


def _corners(downconverter: DownconverterDesign, rng: np.random.Generator) -> Stimulus:
    """Square waves at either IF, then extreme codes, with markers and tlast at odd places."""
    word, count = (
        downconverter.formats.adc,
        2 * len(downconverter.taps) + 16 * downconverter.decimate,
    )
    tone = carrier(0, count, downconverter)
    square, _ = to_codes([100 * np.concatenate([tone, tone.conj()])], word)
    extremes = rng.choice([word.lowest, word.highest], (2, count))
    codes = np.hstack([square, extremes, np.full((2, count), word.lowest)])
    starts = np.arange(16) * (codes.shape[1] // 16) + np.arange(16) % downconverter.decimate
    ends = (2 * count + 2, 2 * count + 3, 3 * count)
    return Stimulus(codes, np.unique([*starts, *ends]), ends)
