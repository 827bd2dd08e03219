"""One batch of link trials, through the float and the bit-true model."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fxmodel.api import Result, run_fixed, run_float
from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.link.metrics import output_sinr_db, output_sir_db
from fxmodel.link.simulator import Reception, require_size, simulate
from fxmodel.words.arithmetic import Reals, Signal, to_codes, to_complex

MEASURES = ("sir", "sinr")
_BATCH_SAMPLES = 1 << 18


class Batch(NamedTuple):
    """Its random numbers follow from these alone, so any worker gives the same result."""

    seed: int
    number: int
    trials: int

    @property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng([self.seed, self.number])


def batches(cfg: Config, trials: int, seed: int) -> Iterator[Batch]:
    size = max(_BATCH_SAMPLES // require_size(cfg), 1)
    for number, first in enumerate(range(0, trials, size)):
        yield Batch(seed, number, min(size, trials - first))


def receive(cfg: Config, trials: int, rng: np.random.Generator) -> Reception:
    """`link.frames` frames, and for the blind estimator one more for its estimate to correct."""
    return simulate(cfg, trials, rng, cfg.link.frames + design_for(cfg).blind)


def digitise(received: Reception, cfg: Config) -> tuple[Signal, Signal]:
    """d and g as the ADC leaves them."""
    word = design_for(cfg).formats.input
    codes, _ = to_codes([received.d, received.g], word)
    return to_complex(codes[:2], word), to_complex(codes[2:], word)


def score(result: Result, received: Reception, cfg: Config) -> Reals:
    """(SIR and SINR, trials) of the last frame, in dB."""
    last = slice(-cfg.frame.length, None)
    sir = output_sir_db(result.nu[:, cfg.link.frames - 1], cfg.link)
    return np.stack([sir, output_sinr_db(result.s_hat[:, last], received.wanted[:, last])])


def run_batch(cfg: Config, batch: Batch, fixed: bool) -> tuple[dict[str, Reals], dict[str, int]]:
    """The scores in float, in float after the ADC, and in fixed point; and the saturations."""
    received = receive(cfg, batch.trials, batch.rng)
    scores = {"float": score(run_float(received.d, received.g, cfg), received, cfg)}
    if not fixed:
        return scores, {}
    scores["adc"] = score(run_float(*digitise(received, cfg), cfg), received, cfg)
    result = run_fixed(received.d, received.g, cfg)
    return scores | {"fixed": score(result, received, cfg)}, result.saturations
