import cocotb
import numpy as np

from cocotb_tests.bench import Pipeline, words
from cocotb_tests.golden import DOWNCONVERTER, any_size, check, fresh_rng
from fxmodel.fixed.mixer import mixer
from fxmodel.fixed.oscillator import oscillator

FORMATS, DESIGN = DOWNCONVERTER.formats, DOWNCONVERTER.untunable.mixer


@cocotb.test()
async def equals_the_mixer_at_phase_zero(dut):
    word = FORMATS.conditioned
    # A power of two leaves the product's low bits clear, which is where the ties are.
    powers = np.add.outer(1 << np.arange(word.bits - 1), [-1, 0, 1]).ravel()
    samples = np.hstack([[powers, -powers], any_size(fresh_rng(), word, (2, 500))])
    expected = mixer(samples, oscillator(0, 0, samples.shape[1], DESIGN.oscillator), DESIGN.shift)
    pipeline = Pipeline(dut.u_zero_if, {"mixed": [FORMATS.mixer] * 2})
    rows = await pipeline.each({"sample": words(samples, word)}, DESIGN.latency, spacing=1)
    check("zero_if", "any", expected[:2], rows)
