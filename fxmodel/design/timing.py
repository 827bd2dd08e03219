"""Clock cycles of each block and of the core. The cocotb tests hold the RTL to every one."""

import math
from dataclasses import dataclass

from fxmodel.design import Design
from fxmodel.design.formats import highest_gain
from fxmodel.design.sharing import Sharing, sample_clocks, sharing_for

PAIR = 1
MOMENTS = 4
QUEUE = 3
WEIGHTING = 5
# Blocks come faster than frames, so there shifts move this many bits a clock, and products two.
STRIDE = 4
WEIGHER_DIGIT = 2
_AROUND_A_TIMER = 2  # the clocks that load a serial unit, and that round its result
_QUEUE_SLACK = 4


@dataclass(frozen=True)
class WeigherTiming:
    """The first three are the clocks of a shift."""

    sums_cycles: int
    logarithm_cycles: int
    gain_cycles: int
    products: int

    @property
    def shape(self) -> int:
        return self.products + self.logarithm_cycles + _AROUND_A_TIMER + 1

    @property
    def stages(self) -> tuple[int, ...]:
        return (
            self.sums_cycles + _AROUND_A_TIMER,
            self.products,
            self.shape - self.products + WEIGHTING,
            self.gain_cycles + _AROUND_A_TIMER,
        )

    @property
    def period(self) -> int:
        return max(self.stages)

    @property
    def latency(self) -> int:
        return sum(self.stages)


@dataclass(frozen=True)
class Timing:
    """All in clocks, but for the depths."""

    sharing: Sharing
    weigher: WeigherTiming
    normaliser: int
    square_root: int
    reciprocal: int
    solve: int
    solve_period: int
    update_period: int  # between two solves of the moments
    period: int  # between two complete windows: trainings, blind frames or `weighted`'s blocks
    shortest_frame: int  # that keeps the full rate; 0 if frames do not matter
    shortest_block: int  # likewise
    latency: int  # at the full rate. It is less for long blind frames, and a bound for `combined`.
    update_queue_depth: int
    block_queue_depth: int

    @property
    def clocks(self) -> int:
        """Between two samples."""
        return self.sharing.clocks

    @property
    def buffer_depth(self) -> int:
        return _depth(self.latency / self.clocks)

    @property
    def in_compensator(self) -> int:
        """The most samples on their way from the buffer to the output queue."""
        return math.ceil((1 + self.sharing.compensator) / self.clocks)


def timing_for(design: Design, behind_decimator: bool = False) -> Timing:
    formats, weigher = design.formats, _weigher(design)
    clocks = sample_clocks(design.cfg, behind_decimator)
    sharing = sharing_for(design, clocks)
    normaliser = normaliser_cycles(design) + _AROUND_A_TIMER
    determinant = formats.mantissa.bits + 3
    square_root = 0 if design.method.regresses else formats.root.bits + 3
    reciprocal = quotients = formats.reciprocal.bits + 3
    solve = determinant + square_root + reciprocal + quotients + 1
    solve_period = max(determinant, square_root, reciprocal)
    update_period = max(normaliser, solve_period, weigher.period * design.method.in_blocks)
    period = max(sharing.projection_period, update_period)

    if design.table:
        to_sums = (design.window - 1) * clocks + 1 + sharing.projection + sharing.frame_sums
    else:  # the sample that waits for these sums comes after their last
        to_sums = 1 - clocks + sharing.sample_sums
    to_output = QUEUE + 1 + sharing.compensator + QUEUE
    latency = to_sums + MOMENTS + normaliser + solve + to_output
    shortest_frame = max(period, design.window * clocks)
    updates, blocks = latency / shortest_frame, 0.0
    if design.method.in_blocks:
        block = max(design.cfg.estimator.block * clocks, update_period)
        latency += weigher.latency
        if design.table:
            latency += QUEUE + 1 + update_period + weigher.period  # in the scheduler
            shortest_frame = max(shortest_frame, _with_blocks(weigher.period, update_period, block))
            blocks = latency / block + latency / shortest_frame
        else:
            shortest_frame = 0
        updates = (blocks or latency / block) + 2
    return Timing(
        sharing=sharing,
        weigher=weigher,
        normaliser=normaliser,
        square_root=square_root,
        reciprocal=reciprocal,
        solve=solve,
        solve_period=solve_period,
        update_period=update_period,
        period=period,
        shortest_frame=shortest_frame,
        shortest_block=update_period * design.method.in_blocks,
        latency=max(latency, to_output + 1),
        update_queue_depth=_depth(max(updates, 1)),
        block_queue_depth=_depth(blocks + 1),
    )


def normaliser_cycles(design: Design) -> int:
    return _strides(design.max_shift) if design.method.in_blocks else design.max_shift


def _weigher(design: Design) -> WeigherTiming:
    word = design.formats.weight
    return WeigherTiming(
        sums_cycles=_strides(design.formats.sums.bits - 1),
        logarithm_cycles=_strides(word.bits + 1),
        gain_cycles=_strides(highest_gain(word)),
        products=math.ceil(word.bits / WEIGHER_DIGIT) + _AROUND_A_TIMER + 2,
    )


def _strides(bits: int) -> int:
    """Enough clocks for any shift of up to `bits`, in whole strides and then single bits."""
    return max(shift // STRIDE + shift % STRIDE for shift in range(bits + 1))


def _with_blocks(each: int, solved: int, block: int) -> int:
    """The shortest frame in which the weigher has time for its blocks and its training.

    Between short frames, at most every second training waits for a block that is solved.
    """
    return math.ceil((each + solved) / 2 * block / max(block - each, 1))


def _depth(words: float) -> int:
    return 1 << (math.ceil(words) + _QUEUE_SLACK - 1).bit_length()
