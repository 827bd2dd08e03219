import cocotb
import numpy as np

from cocotb_tests.bench import Pipeline, words
from cocotb_tests.golden import (
    CASES,
    DESIGN,
    FORMATS,
    any_size,
    check,
    counted_frames,
    frame_starts,
    fresh_rng,
)
from cocotb_tests.sums import SHARING
from fxmodel.fixed.projection import projection
from fxmodel.fixed.q_rom import q_rom
from fxmodel.vectors.layout import BIT

SPACING = max(DESIGN.window, SHARING.projection_period)


def bench(dut, *more_outputs):
    outputs = {"row": [FORMATS.projected] * 4} | dict.fromkeys(more_outputs, (BIT,))
    return Pipeline(dut.u_projection, outputs, pulses=["in_valid", "in_done"])


async def project(block, windows):
    """Trainings as close together as the block allows; every second one restarts."""
    beats, done = [], DESIGN.window - 1
    for frame, window in enumerate(windows):
        for column, pair in enumerate(words(window, FORMATS.pair)):
            ports = {"in_valid": 1, "in_column": column, "pair": pair, "in_restart": frame % 2}
            beats.append((frame * SPACING + column, ports | {"in_done": column == done}))
    rows, cycles = await block.run(beats, SHARING.projection)
    if len(rows) == len(windows) * DESIGN.rows:
        due = [frame * SPACING + done + SHARING.projection for frame in range(len(windows))]
        assert cycles[DESIGN.rows - 1 :: DESIGN.rows] == due, "wrong latency"
    return rows


@cocotb.test(skip=DESIGN.method.in_blocks)
async def golden(dut):
    block = bench(dut)
    for case in CASES:
        frames = counted_frames(case)
        windows = [
            case.tables["pair"][:, n : n + DESIGN.window] for n in frame_starts(case)[frames]
        ]
        got = await project(block, windows)
        check("projection", case.name, case.tables["projection"], got, frames.repeat(DESIGN.rows))


@cocotb.test()
async def random_samples_with_flags(dut):
    frames = np.arange(max(2000 // SPACING, 2))
    windows = any_size(fresh_rng(), FORMATS.pair, (4, len(frames), DESIGN.window))
    _, rows, saturated = projection(windows, q_rom(DESIGN.table), FORMATS)
    done = np.broadcast_to(np.arange(DESIGN.rows) == DESIGN.rows - 1, saturated.shape)
    expected = np.stack([*rows, saturated, done, done * (frames[:, None] % 2)]).reshape(7, -1)
    block = bench(dut, "saturated", "out_done", "out_restart")
    got = await project(block, windows.transpose(1, 0, 2))
    check("projection", "random", expected, got, frames.repeat(DESIGN.rows))
