"""Clock cycles of each block and of the core. The cocotb tests hold the RTL to every one."""

import math
from dataclasses import dataclass

from fxmodel.design import Design

PAIR = 1
Q_ROM = 3
MOMENTS = 4
COMPENSATOR = 6
QUEUE = 3
_TO_OUTPUT = QUEUE + 1 + COMPENSATOR + QUEUE
_QUEUE_SLACK = 4


@dataclass(frozen=True)
class Timing:
    projection: int
    frame_sums: int
    normaliser: int
    square_root: int
    reciprocal: int
    solve: int
    solve_period: int
    period: int  # the least time between two estimates
    shortest_frame: int  # that keeps one sample a clock
    latency: int  # input to output at one sample a clock; less if blind frames outlast the window

    @property
    def buffer_depth(self) -> int:
        return _power_of_two(self.latency + _QUEUE_SLACK)

    @property
    def frame_queue_depth(self) -> int:
        return _power_of_two(math.ceil(self.latency / self.shortest_frame) + _QUEUE_SLACK)


def timing_for(design: Design) -> Timing:
    formats = design.formats
    entries = len(design.table.entries) if design.table else 0
    normaliser = design.max_shift + 2
    determinant = formats.mantissa.bits + 3
    square_root = 0 if design.least_squares else formats.root.bits + 3
    reciprocal = quotients = formats.reciprocal.bits + 3
    solve = determinant + square_root + reciprocal + quotients + 1
    solve_period = max(determinant, square_root, reciprocal)
    period = max(entries + 2, normaliser, solve_period)

    projection, frame_sums = (entries + 10, 10) if design.table else (0, 4)
    wait_for_window = design.window if design.table else 0
    return Timing(
        projection=projection,
        frame_sums=frame_sums,
        normaliser=normaliser,
        square_root=square_root,
        reciprocal=reciprocal,
        solve=solve,
        solve_period=solve_period,
        period=period,
        shortest_frame=max(period, design.window),
        latency=wait_for_window
        + projection
        + frame_sums
        + MOMENTS
        + normaliser
        + solve
        + _TO_OUTPUT,
    )


def _power_of_two(at_least: int) -> int:
    return 1 << (at_least - 1).bit_length()
