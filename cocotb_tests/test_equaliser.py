import cocotb
import numpy as np

from cocotb_tests.bench import Pipeline, words
from cocotb_tests.golden import DOWNCONVERTER, any_size, check, fresh_rng
from fxmodel.fixed.equaliser import FixedEqualiser
from fxmodel.vectors.layout import BIT

DESIGN = DOWNCONVERTER.equaliser
TAPS = len(DESIGN.taps)
OUTPUTS = {"out_sample": [DESIGN.output] * 2, "saturated": [BIT]}


def modelled(samples, real, taps):
    """The model's rows, with the taps of each input. One that is centred on a flush is zero."""
    model, rows = FixedEqualiser(DESIGN), []
    for n in range(samples.shape[1]):
        model.load_taps(taps[:, n] * DESIGN.tap.step)
        rows.append(np.vstack([model.push(samples[:, n : n + 1]), model.saturated]))
    return np.hstack(rows) * real[: -DESIGN.delay]


async def check_against_the_model(pipeline, name, samples, taps):
    """Inputs come as fast as they may, or later. Between them, every port is zero."""
    rng, count = fresh_rng(), samples.shape[1]
    real = np.append(True, rng.random(count - 1) < 0.9)
    cycles = np.cumsum(DESIGN.spacing + rng.choice([0, 0, 1, 3], count)).tolist()
    inputs = zip(words(samples, DESIGN.source), real, words(taps, DESIGN.tap), strict=True)
    beats = [
        (cycle, {"in_valid": 1, "in_sample": sample, "in_real": is_real, "taps": loaded})
        for cycle, (sample, is_real, loaded) in zip(cycles, inputs, strict=True)
    ]
    rows, arrivals = await pipeline.run(beats, DESIGN.latency)
    expected = modelled(samples, real, taps)
    check("equaliser", name, expected, rows)
    due = [cycle + DESIGN.latency for cycle in cycles[DESIGN.delay :]]
    assert arrivals == due, "not the declared latency"
    return expected


def bench(dut):
    return Pipeline(dut.u_equaliser, OUTPUTS, pulses=("in_valid", "in_sample", "in_real", "taps"))


@cocotb.test()
async def the_configured_taps_from_each_reset(dut):
    pipeline, samples = bench(dut), any_size(fresh_rng(), DESIGN.source, (2, 100))
    taps = np.tile(DESIGN.tap_codes[:, None], samples.shape[1])
    for name in ("after power-up", "after a reset"):
        await check_against_the_model(pipeline, name, samples, taps)


@cocotb.test()
async def new_taps_with_every_sample(dut):
    rng = fresh_rng()
    samples, taps = any_size(rng, DESIGN.source, (2, 200)), any_size(rng, DESIGN.tap, (TAPS, 200))
    taps >>= rng.integers(TAPS.bit_length() + 2, size=200)
    taps[0] |= 1
    # The largest sums of either sign.
    samples[:, : 2 * TAPS], taps[:, :TAPS] = DESIGN.source.lowest, DESIGN.tap.lowest
    taps[:, TAPS : 2 * TAPS] = DESIGN.tap.highest
    saturated = (await check_against_the_model(bench(dut), "loaded", samples, taps))[-1]
    assert saturated.any() and not saturated.all()


@cocotb.test()
async def a_sample_offered_in_reset_is_ignored(dut):
    beats = [(0, {"rst": 1, "in_valid": 1, "in_real": 1}), (1, {"rst": 0})]
    beats += [(2 + n * DESIGN.spacing, {"in_valid": 1, "in_real": 1}) for n in range(DESIGN.delay)]
    assert await bench(dut).run(beats, DESIGN.latency) == ([], [])
