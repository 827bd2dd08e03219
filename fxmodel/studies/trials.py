"""One batch of link trials, through the float and the bit-true model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fxmodel.api import Receiver, Result, Stream
from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.design.downconverter import DownconverterDesign
from fxmodel.fixed.speed import expecting
from fxmodel.link.band import WITH_TAPS, Band
from fxmodel.link.low_if import blocker_band, modulate, studied_downconverter
from fxmodel.link.metrics import output_sinr_db, output_sir_db
from fxmodel.link.simulator import require_size, simulate
from fxmodel.words.arithmetic import Codes, Reals, Signal, to_codes, to_complex

MEASURES = ("sir", "sinr")
_BATCH_SAMPLES = 1 << 18
# Trials with more samples than this are fewer by default. One at the ADC is this much more work.
_USUAL_SAMPLES = 1024
_WORK_AT_ADC = 4
_FEWEST_TRIALS = 200


class Batch(NamedTuple):
    """Its random numbers follow from the first three, so any worker gives the same result."""

    seed: int
    number: int
    trials: int
    samples_of_all: int = 0  # in every batch of its operating point together

    @property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng([self.seed, self.number])


def batches(cfg: Config, trials: int, seed: int) -> Iterator[Batch]:
    return split(trials, _samples(cfg), seed)


def split(trials: int, samples: int, seed: int) -> Iterator[Batch]:
    """`samples` are those of one trial."""
    size = max(_BATCH_SAMPLES // samples, 1)
    for number, first in enumerate(range(0, trials, size)):
        yield Batch(seed, number, min(size, trials - first), trials * samples)


def affordable_trials(points: Sequence[Config], usual: int) -> int:
    """`usual`, or fewer in proportion where the trials are long."""
    work = max(
        _samples(cfg) * (_WORK_AT_ADC if studied_downconverter(cfg) else 1) for cfg in points
    )
    return min(usual, max(round(usual * _USUAL_SAMPLES // work, -2), _FEWEST_TRIALS))


def _samples(cfg: Config) -> int:
    downconverter = studied_downconverter(cfg)
    return require_size(cfg, downconverter.decimate if downconverter else 1)


@dataclass(frozen=True)
class Trials:
    """Signals are (trials, samples). The last marker starts the frame that is scored."""

    cfg: Config
    downconverter: DownconverterDesign | None
    inputs: tuple[Signal, ...]  # the ADC's samples if there is a downconverter, or else d and g
    wanted: Signal
    markers: Codes  # in samples of d

    @classmethod
    def draw(cls, cfg: Config, batch: Batch) -> "Trials":
        """`link.frames` frames, and one more to correct if the estimator reads no training."""
        downconverter, design = studied_downconverter(cfg), design_for(cfg)
        link = (
            cfg.replace(link={"blocker_band": blocker_band(cfg, downconverter)})
            if downconverter
            else cfg
        )
        received = simulate(link, batch.trials, batch.rng, cfg.link.frames + (not design.table))
        markers = received.starts
        if (
            design.method.sums_frames
        ):  # it needs no frame timing, so its markers run on through the gaps
            markers = np.arange(markers[-1], -1, -cfg.frame.length)[::-1]
        if downconverter is None:
            return cls(cfg, None, (received.d, received.g), received.wanted, markers)
        adc, wanted, margin = modulate(received, cfg, downconverter)
        return cls(cfg, downconverter, (adc,), wanted, markers + margin)

    @property
    def scored(self) -> slice:
        return slice(self.markers[-1], self.markers[-1] + self.cfg.frame.length)

    def digitised(self) -> "Trials":
        """As the ADC leaves them."""
        word = (
            self.downconverter.formats.adc
            if self.downconverter
            else design_for(self.cfg).formats.input
        )
        inputs = (to_complex(to_codes([signal], word)[0], word) for signal in self.inputs)
        return replace(self, inputs=tuple(inputs))

    def shortened(self) -> "Trials":
        """Without the data that neither the estimator nor the score reads."""
        design = design_for(self.cfg)
        if self.downconverter or design.method.in_blocks:
            return self
        windows = self.markers[:-1, None] + np.arange(design.window)
        kept = np.append(windows, np.arange(self.scored.start, self.scored.stop))
        wanted, *inputs = (np.take(x, kept, axis=1) for x in (self.wanted, *self.inputs))
        markers = design.window * np.arange(len(self.markers))
        return replace(self, inputs=tuple(inputs), wanted=wanted, markers=markers)

    def run(self, cfg: Config, fixed: bool) -> Result:
        """`cfg` may differ from that of the trials in its word lengths."""
        cfg = cfg.replace(frame={"tlast": "end"})  # a trial is one whole stream
        if self.downconverter:
            markers = self.markers * self.downconverter.decimate
            return Receiver(cfg, fixed=fixed).push(self.inputs[0], markers=markers, last=True)
        return Stream(cfg, fixed=fixed).push(*self.inputs, markers=self.markers, last=True)

    def applied(self, result: Result) -> Signal:
        """The estimate that corrects the first sample of the scored frame."""
        design, block = design_for(self.cfg), self.cfg.estimator.block
        if not design.method.in_blocks:
            return result.nu[:, -2 if design.method.sums_frames else -1]
        if not design.table:
            return result.nu[:, self.scored.start // block]
        edges = np.arange(0, self.wanted.shape[-1], block)
        return result.nu[:, -1 - np.count_nonzero(edges >= self.scored.stop)]

    def score(self, cfg: Config, fixed: bool) -> tuple[Reals, dict[str, int]]:
        """(SIR and SINR, trials) of the last frame in dB, and the saturations."""
        result = self.run(cfg, fixed)
        if self.downconverter:
            band = Band(cfg, WITH_TAPS if fixed else ())
            sir = cfg.link.sir_in_db + band.rejection_db(self.applied(result))
        else:
            sir = output_sir_db(self.applied(result), cfg.link)
        sinr = output_sinr_db(result.s_hat[:, self.scored], self.wanted[:, self.scored])
        return np.stack([sir, sinr]), result.saturations


def run_batch(cfg: Config, batch: Batch, fixed: bool) -> tuple[dict[str, Reals], dict[str, int]]:
    """The scores in float, in float after the ADC, and in fixed point; and the saturations."""
    trials = Trials.draw(cfg, batch)
    scores = {"float": trials.score(cfg, fixed=False)[0]}
    if not fixed:
        return scores, {}
    scores["adc"] = trials.digitised().score(cfg, fixed=False)[0]
    with expecting(batch.samples_of_all):
        scores["fixed"], saturations = trials.score(cfg, fixed=True)
    return scores, saturations
