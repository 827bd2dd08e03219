"""What the tests of the blocks that share multipliers have in common."""

import numpy as np

from cocotb_tests.bench import Pipeline, words
from cocotb_tests.golden import CFG, DESIGN, FORMATS, any_size, check, fresh_rng
from fxmodel.design.sharing import sample_clocks, sharing_for
from fxmodel.fixed.frame_sums import frame_sums
from fxmodel.vectors.layout import BIT

SHARING = sharing_for(DESIGN, sample_clocks(CFG, behind_decimator=False))


class Sums:
    """Rows of format `word` come every `row_clocks` clocks, with a `pause` between frames."""

    def __init__(self, block, word, latency, row_clocks, pause):
        self._word, self._latency, self._row_clocks, self._pause = word, latency, row_clocks, pause
        self._has_first = hasattr(block, "in_first")
        outputs = {"sums": [FORMATS.sums] * (3 + DESIGN.method.in_blocks), "out_restart": [BIT]}
        pulses = ["in_valid", "in_done", "in_restart", "in_first" if self._has_first else "row"]
        self._block = Pipeline(block, outputs, pulses)

    async def check(self, name, rows, expected=None, frames=None):
        """`rows` is (4, frames, rows); every second frame restarts."""
        if expected is None:
            expected = frame_sums(rows, DESIGN.method.regresses, DESIGN.method.in_blocks)
        beats, cycle = [], 0
        for frame, block in enumerate(rows.transpose(1, 0, 2)):
            for n, row in enumerate(words(block, self._word), start=1):
                ports = {"in_valid": 1, "in_done": n == rows.shape[2], "in_restart": frame % 2}
                ports |= {"row": row, "in_first": n == 1} if self._has_first else {"row": row}
                beats.append((cycle, ports))
                cycle += self._row_clocks
            cycle += self._pause
        got, cycles = await self._block.run(beats, self._latency)
        check("frame_sums", name, np.vstack([expected, np.arange(rows.shape[1]) % 2]), got, frames)
        assert cycles == [cycle + self._latency for cycle, ports in beats if ports["in_done"]]

    async def check_extremes(self, count):
        word, frames = self._word, max(1000 // (count * self._row_clocks + self._pause), 3)
        rows = any_size(fresh_rng(), word, (4, frames, count))
        rows[:, 0] = word.lowest
        rows[:, 1] = np.array([word.lowest, word.lowest, word.highest, word.highest])[:, None]
        await self.check("extremes", rows)
