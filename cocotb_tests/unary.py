"""What the tests of the square root and the reciprocal share."""

import numpy as np

from cocotb_tests.bench import Pipeline, words
from cocotb_tests.golden import CASES, FORMATS, LAYOUT, any_size, check, fresh_rng, solved_frames


async def check_function(block, name, model, latency):
    """The golden operands, then those around each power of two, then random ones up to 1."""
    (operand, word), (result, result_word) = LAYOUT[name].items()
    unit = Pipeline(block, {result: [result_word]})

    async def run(case, operands, expected, frames=None):
        got = await unit.each({operand: words([operands], word)}, latency)
        check(name, case, [expected], got, frames)

    for case in CASES:
        await run(case.name, *case.tables[name], solved_frames(case))
    edges = ((1 << np.arange(word.fraction + 1))[:, None] + np.arange(-1, 2)).ravel()
    operands = np.concatenate([edges, any_size(fresh_rng(), FORMATS.determinant, (100,))])
    operands = np.minimum(operands, 1 << word.fraction)
    await run("sweep", operands, model(operands))
