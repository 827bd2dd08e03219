"""What the tests of the two frame-sum blocks share."""

import numpy as np

from cocotb_tests.bench import Pipeline, words
from cocotb_tests.golden import DESIGN, FORMATS, TIMING, any_size, check, fresh_rng
from fxmodel.blocks.frame_sums import frame_sums
from fxmodel.vectors.layout import BIT


class Sums:
    def __init__(self, block, row_cycles, pause):
        self._row_cycles, self._spacing = row_cycles, DESIGN.rows * row_cycles + pause
        self._has_first = hasattr(block, "in_first")
        outputs = {"sums": [FORMATS.sums] * 3, "out_restart": [BIT]}
        self._block = Pipeline(block, outputs, pulses=["in_valid", "in_done"])

    async def check(self, name, rows, expected, frames=None):
        """`rows` is (4, frames, rows); every second frame restarts."""
        beats = []
        for frame, block in enumerate(rows.transpose(1, 0, 2)):
            for n, row in enumerate(words(block, FORMATS.projected)):
                ports = {"in_valid": 1, "in_done": n == DESIGN.rows - 1, "in_restart": frame % 2}
                ports |= {"row": row, "in_first": n == 0} if self._has_first else {"row": row}
                beats.append((frame * self._spacing + n * self._row_cycles, ports))
        got, cycles = await self._block.run(beats, TIMING.frame_sums)
        check("frame_sums", name, np.vstack([expected, np.arange(rows.shape[1]) % 2]), got, frames)
        assert cycles == [cycle + TIMING.frame_sums for cycle, ports in beats if ports["in_done"]]

    async def check_extremes(self):
        word = FORMATS.projected
        rows = any_size(fresh_rng(), word, (4, max(1000 // self._spacing, 3), DESIGN.rows))
        rows[:, 0] = word.lowest
        rows[:, 1] = np.array([word.lowest, word.lowest, word.highest, word.highest])[:, None]
        await self.check("extremes", rows, frame_sums(rows, DESIGN.least_squares))
