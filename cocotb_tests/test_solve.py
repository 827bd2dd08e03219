import cocotb
import numpy as np

from cocotb_tests.bench import Pipeline, words
from cocotb_tests.golden import CASES, DESIGN, FORMATS, TIMING, check, fresh_rng, solved_frames
from fxmodel.design.formats import GAIN_SIXTEENTHS, PHASE_SIXTEENTHS
from fxmodel.fixed.solve import solve
from fxmodel.vectors.layout import BIT

CLOCKS = TIMING.estimator


def around_the_limits(rng):
    """Mantissas whose quotients fall in each sixteenth from outside the range to inside it."""
    gains = np.arange(GAIN_SIXTEENTHS[0] - 2, GAIN_SIXTEENTHS[1] + 2)
    phases = np.arange(PHASE_SIXTEENTHS[0] - 2, PHASE_SIXTEENTHS[1] + 2)
    grid = np.hstack([[gains, 0 * gains], [8 + 0 * phases, phases]])
    gain, phase = (grid + rng.uniform(0.2, 0.8, grid.shape)) / 16
    d, twice_b = 1 / (2 * gain), phase / gain
    common = d * DESIGN.method.regresses
    moments = np.stack([1 + common, d**2 + twice_b**2 + common, twice_b])
    return FORMATS.mantissa.quantise(moments / moments.max(axis=0) * rng.uniform(0.5, 1, len(d)))[0]


@cocotb.test()
async def golden_limits_and_random(dut):
    outputs = {"coefficients": [FORMATS.coefficient] * 2, "out_of_range": [BIT], "out_tag": [BIT]}
    block, rng = Pipeline(dut.u_solve, outputs), fresh_rng()

    async def run(name, mantissas, expected, frames=None):
        tags = rng.integers(2, size=mantissas.shape[1])
        inputs = {"mantissas": words(mantissas, FORMATS.mantissa), "in_tag": tags}
        got = await block.each(inputs, CLOCKS.solve, CLOCKS.solve_period, held=["mantissas"])
        for row in got:
            row[:2] = [0, 0] if row[2] == 1 else row[:2]  # out of range they mean nothing
        check("solve", name, np.vstack([expected, tags]), got, frames)

    for case in CASES:
        await run(case.name, case.tables["normaliser"], case.tables["solve"], solved_frames(case))
    one = 1 << FORMATS.mantissa.fraction
    corners = np.stack(np.meshgrid(*[[-one, 0, one // 8, one]] * 3)).reshape(3, -1)
    mantissas = np.hstack([around_the_limits(rng), corners, rng.integers(-one // 4, one, (3, 60))])
    await run("limits", mantissas, np.vstack(solve(mantissas, DESIGN)[:2]))
    await block.expect_reset_to_empty_it(CLOCKS.solve, CLOCKS.solve_period)
