"""Holds a row of filter stages to plain convolutions."""

import numpy as np

from cocotb_tests.bench import Pipeline, words
from cocotb_tests.golden import DOWNCONVERTER, any_size, check, fresh_rng
from fxmodel.design.downconverter import mixer_peak
from fxmodel.design.downconverter.cascade import equivalent
from fxmodel.vectors.layout import BIT
from fxmodel.words.arithmetic import narrow

PEAK = mixer_peak(DOWNCONVERTER.formats)
_CLOCKS_OF_NOISE = 1000


def convolved(samples, plans):
    """The last stage's outputs and their flags, and the input that completes each."""
    completing = np.arange(samples.shape[1])
    for plan in plans:
        stage, factor = plan.stage, plan.stage.low_pass.factor
        kept = slice(factor - 1 - plan.first_place, samples.shape[1], factor)
        sums = np.stack([np.convolve(row, stage.low_pass.codes)[kept] for row in samples])
        samples, saturated = narrow(sums, stage.sum, stage.output)
        completing = completing[kept]
    return np.vstack([samples, saturated]), completing


async def check_stages(name, block, plans):
    """The largest sums at the full rate; then, after a reset, noise with gaps."""
    pipeline = Pipeline(
        block,
        {"out_sample": [plans[-1].stage.output] * 4, "saturated": [BIT]},
        pulses=("in_valid", "in_sample"),
    )
    rng, taps = fresh_rng(), equivalent([plan.stage.low_pass for plan in plans])
    step = int(np.prod([plan.stage.low_pass.factor for plan in plans]))
    lead = convolved(np.zeros((4, step + len(taps)), dtype=np.int64), plans)[1][-1] + 1 - len(taps)
    signs = np.pad(np.where(taps < 0, -1, 1), (lead, step))
    largest = np.outer([PEAK, -PEAK, PEAK, -PEAK], signs)
    count = 2 * len(taps) + 51 * step + _CLOCKS_OF_NOISE // DOWNCONVERTER.clocks
    noise = np.clip(any_size(rng, DOWNCONVERTER.formats.mixer, (4, count)), -PEAK, PEAK)
    coarse = slice(-len(taps) - 50 * step, None)  # sums of these often lie halfway between outputs
    noise[:, coarse] = np.sign(noise[:, coarse]) << int(PEAK).bit_length() - 1
    latency = sum(plan.latency for plan in plans)
    for case, samples, gaps in (("largest", largest, [0]), ("noise", noise, [0, 0, 0, 1, 2, 7])):
        cycles = np.cumsum(DOWNCONVERTER.clocks + rng.choice(gaps, samples.shape[1]))
        inputs = zip(cycles.tolist(), words(samples, DOWNCONVERTER.formats.mixer), strict=True)
        beats = [(cycle, {"in_valid": 1, "in_sample": word}) for cycle, word in inputs]
        rows, arrivals = await pipeline.run(beats, latency)
        expected, completing = convolved(samples, plans)
        check(name, case, expected, rows)
        assert arrivals == (cycles[completing] + latency).tolist(), "not the declared latency"
