"""Holds a row of filters to plain convolutions."""

import numpy as np

from cocotb_tests.bench import Pipeline, words
from cocotb_tests.golden import DOWNCONVERTER, any_size, check, fresh_rng
from fxmodel.design.downconverter.cascade import equivalent
from fxmodel.vectors.layout import BIT
from fxmodel.words.arithmetic import narrow

PEAK, CHANNELS = DOWNCONVERTER.mixer.peak, DOWNCONVERTER.mixer.channels
PLANS = DOWNCONVERTER.cascade.plans
_CLOCKS_OF_NOISE = 1000


def in_turn(samples, turns):
    """(channels, samples) to (paths, beats)."""
    paths = len(samples) // turns
    return samples.reshape(paths, turns, -1).transpose(0, 2, 1).reshape(paths, -1)


def beat_cycles(last, turns, apart=1):
    """Of every beat, from those of each sample's last."""
    return np.add.outer(last, (np.arange(turns) - turns + 1) * apart).ravel().tolist()


def convolved(samples, stages):
    """The last filter's outputs, which of them saturated, and the input that completes each."""
    completing = np.arange(samples.shape[1])
    for stage, first_place in zip(
        stages, [plan.first_place for plan in PLANS] or [0], strict=False
    ):
        factor = stage.low_pass.factor
        kept = slice(factor - 1 - first_place, samples.shape[1], factor)
        sums = np.stack([np.convolve(row, stage.low_pass.codes)[kept] for row in samples])
        samples, _ = narrow(sums, stage.sum, stage.output)
        saturated = np.stack([narrow(row[None], stage.sum, stage.output)[1] for row in sums])
        completing = completing[kept]
    return samples, saturated, completing


async def check_filters(name, module, stages, latency, in_turns=1, out_turns=1):
    """The largest sums at the fastest rate; then, after a reset, noise with gaps."""
    outputs = {"out_sample": [stages[-1].output] * (CHANNELS // out_turns), "saturated": [BIT]}
    pipeline, rng = Pipeline(module, outputs, pulses=("in_valid", "in_sample")), fresh_rng()
    taps = equivalent([stage.low_pass for stage in stages])
    step = int(np.prod([stage.low_pass.factor for stage in stages]))
    silence = np.zeros((1, step + len(taps)), dtype=np.int64)
    lead = convolved(silence, stages)[2][-1] + 1 - len(taps)
    signs = np.pad(np.where(taps < 0, -1, 1), (lead, step))
    largest = np.outer([PEAK, -PEAK] * (CHANNELS // 2), signs)
    count = 2 * len(taps) + 51 * step + _CLOCKS_OF_NOISE // DOWNCONVERTER.clocks
    noise = np.clip(any_size(rng, DOWNCONVERTER.formats.mixer, (CHANNELS, count)), -PEAK, PEAK)
    coarse = slice(-len(taps) - 50 * step, None)  # sums of these often lie halfway between outputs
    noise[:, coarse] = np.sign(noise[:, coarse]) << int(PEAK).bit_length() - 1
    for case, samples, gaps in (("largest", largest, [0]), ("noise", noise, [0, 0, 0, 1, 2, 7])):
        cycles = np.cumsum(DOWNCONVERTER.spacing + rng.choice(gaps, samples.shape[1]))
        given = words(in_turn(samples, in_turns), DOWNCONVERTER.formats.mixer)
        inputs = zip(beat_cycles(cycles, in_turns), given, strict=True)
        beats = [(cycle, {"in_valid": 1, "in_sample": word}) for cycle, word in inputs]
        rows, arrivals = await pipeline.run(beats, latency)
        expected, saturated, completing = convolved(samples, stages)
        flags = in_turn(saturated, out_turns).any(axis=0)
        check(name, case, np.vstack([in_turn(expected, out_turns), flags]), rows)
        due = beat_cycles(cycles[completing] + latency, out_turns, PLANS[0].steps if PLANS else 1)
        assert arrivals == due, "not the declared latency"
