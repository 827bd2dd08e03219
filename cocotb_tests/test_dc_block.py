import cocotb
import numpy as np

from cocotb_tests.bench import Pipeline, words
from cocotb_tests.golden import DOWNCONVERTER, check, fresh_rng
from fxmodel.fixed.dc_block import FixedDcBlock
from fxmodel.reference.dc_block import STUCK
from fxmodel.vectors.adc_stimuli import stuck_at_times
from fxmodel.vectors.layout import BIT

DESIGN = DOWNCONVERTER.dc_block
FLUSH = 3


def bench(dut):
    outputs = {"out_sample": [DESIGN.output] * 2, "out_real": [BIT], "saturated": [BIT]}
    return Pipeline(dut.u_dc_block, outputs, ("in_valid", "in_real", "in_sample"))


async def check_against_the_model(pipeline, name, samples):
    """A few beats that are not real follow the samples. Returns the saturations."""
    count, model = samples.shape[1], FixedDcBlock(DESIGN)
    expected = np.vstack([model.push(samples[:, None])[:, 0], np.ones(count)])
    cycles = np.cumsum(
        DESIGN.spacing + fresh_rng().choice([0, 0, 0, 0, 1, 4], count + FLUSH)
    ).tolist()
    beats = [
        (cycles[n], {"in_valid": 1, "in_real": n < count, "in_sample": word})
        for n, word in enumerate(words(np.hstack([samples, ~samples[:, -FLUSH:]]), DESIGN.source))
    ]
    rows, arrivals = await pipeline.run(beats, DESIGN.latency)
    check("dc_block", name, np.pad(expected, ((0, 0), (0, FLUSH))), [row[:3] for row in rows])
    assert arrivals == [cycle + DESIGN.latency for cycle in cycles], "not the declared latency"
    assert sum(row[3] for row in rows) == model.saturations
    return model.saturations


@cocotb.test()
async def starts_and_then_forgets_as_the_model_does(dut):
    pipeline, rng = bench(dut), fresh_rng()
    samples = stuck_at_times(DESIGN.source, DESIGN.memory + 320, rng)
    assert await check_against_the_model(pipeline, "long", samples)
    await check_against_the_model(pipeline, "after a reset", ~samples[:, 2 * STUCK : 200])
