import cocotb
import numpy as np

from cocotb_tests.bench import Pipeline
from cocotb_tests.golden import DOWNCONVERTER, check, fresh_rng
from fxmodel.design.downconverter import PHASE_BITS
from fxmodel.fixed.oscillator import waves
from fxmodel.vectors.layout import BIT

DESIGN = DOWNCONVERTER.oscillator
LATENCY = DESIGN.latency
SPACING = min(DOWNCONVERTER.spacing, LATENCY)  # it needs no more clocks than these


@cocotb.test()
async def each_sample_takes_the_phase_and_adds_its_own_step(dut):
    outputs = {"carrier": [DOWNCONVERTER.formats.oscillator] * 2, "out_tag": [BIT]}
    pipeline, rng = (
        Pipeline(dut.u_oscillator, outputs, ("in_valid", "in_tag", "phase_step")),
        fresh_rng(),
    )
    # Round steps make ties, both in the phase and in the interpolation.
    retuned = rng.integers(1 << PHASE_BITS, size=600) & np.repeat([-1 << 21, -1 << 10, -1], 200)
    for name, steps in (
        ("configured", np.full(200, DOWNCONVERTER.phase_step)),
        ("retuned", retuned),
    ):
        cycles = np.cumsum(SPACING + rng.choice([0, 0, 1], len(steps)))
        tags = rng.integers(2, size=len(steps))
        beats = [
            (cycle, {"in_valid": 1, "in_tag": tag, "phase_step": step})
            for cycle, tag, step in zip(cycles.tolist(), tags, steps, strict=True)
        ]
        rows, arrivals = await pipeline.run(beats, LATENCY)
        expected = waves(steps.cumsum() - steps, DESIGN.sine, DESIGN.slopes)
        check("oscillator", name, [*expected, tags], rows, [0] * len(steps))
        assert arrivals == (cycles + LATENCY).tolist(), "not the declared latency"
