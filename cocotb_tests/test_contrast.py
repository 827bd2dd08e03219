import cocotb
import numpy as np

from cocotb_tests.bench import Pipeline, words
from cocotb_tests.golden import DESIGN, FORMATS, TIMING, check, fresh_rng
from fxmodel.design.tracking import tracking_for
from fxmodel.stream.tracker import differ
from fxmodel.vectors.layout import BIT


@cocotb.test()
async def steps_around_the_limit_at_every_weight(dut):
    rng, count, bits = fresh_rng(), 600, tracking_for(DESIGN).ratio_bits
    weights = np.repeat(rng.integers(-3, 2 * bits + 6, count // 4), 4)
    steps = rng.uniform(2, 9, count) * 2.0 ** -np.clip(weights / 2, 4, bits)
    ratios = np.cumsum(steps * np.exp(2j * np.pi * rng.random(count)))
    real, imag = (np.abs(part % 1.2 - 0.6) - 0.3 for part in (ratios.real, ratios.imag))
    moments = np.stack([0.5 + real, 0.5 - real, imag])
    uu, vv, uv = mantissas = FORMATS.mantissa.quantise(
        moments / moments.max(axis=0) * rng.choice([0.5, 0.7, 0.9, 1], count)
    )[0]
    shifts = rng.integers(3, 6, count)
    looks = np.stack([(uu << bits) // (uu + vv), (uv << bits) // (uu + vv), -shifts]).T.tolist()
    keenness = weights + 4
    expected = [differ(*each, bits) for each in zip(looks[1:], looks, keenness[1:], strict=False)]
    assert 0.1 < np.mean(expected) < 0.9, "the steps miss the limit"

    inputs = {
        "mantissas": words(mantissas, FORMATS.mantissa),
        "shift": shifts,
        "keenness": keenness,
    }
    latency = TIMING.estimator.contrast
    block = Pipeline(dut.u_contrast, {"differs": [BIT]})
    await block.reset()  # the remainders take an idle clock to clear
    got = await block.each(inputs, latency, latency + 1)
    check("contrast", "random", [expected], got[1:])
