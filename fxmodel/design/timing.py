"""Clock cycles of the core. The cocotb tests hold the RTL to every one."""

import math
from dataclasses import dataclass
from functools import lru_cache

from fxmodel.design import Design
from fxmodel.design.estimator import Estimator, estimators
from fxmodel.design.sharing import Sharing, sharing_of_top
from fxmodel.design.tracking import look_ahead

PAIR = 1
QUEUE = 3
_QUEUE_SLACK = 4
_TRACKING_BLOCKS = 3
# The estimator takes no more of its time than this where it can, so that a backlog drains.
_BUSIEST = 7 / 8


@dataclass(frozen=True)
class Timing:
    """All in clocks, but for the depths."""

    sharing: Sharing
    estimator: Estimator
    period: int  # between two complete windows: trainings, summed frames or blocks
    shortest_frame: int  # that keeps the full rate; 0 if frames do not matter
    shortest_block: int  # likewise
    latency: int  # at the full rate. Long summed frames have less; trainings among blocks, at most.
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
        return math.ceil((1 + self.sharing.compensator) / self.sharing.spacing)


@lru_cache(maxsize=64)
def timing_for(design: Design, behind_decimator: bool = False) -> Timing:
    """With the smallest estimator that holds up neither blocks nor frames, or else the fastest."""
    sharing = sharing_of_top(design, behind_decimator)
    block = _BUSIEST * design.cfg.estimator.block * sharing.clocks
    frame = _BUSIEST * _frame_limit(design, sharing)

    def rank(timing: Timing) -> tuple[float, ...]:
        """Where stages must overlap, a wider digit is worth a shorter delay buffer."""
        estimator = timing.estimator
        return (
            max(timing.shortest_block, block),
            max(_frame_need(estimator, sharing.clocks), frame),
            0 if estimator.shared else timing.buffer_depth,
        )

    return min((_timing(design, sharing, each) for each in estimators(design)), key=rank)


def _timing(design: Design, sharing: Sharing, estimator: Estimator) -> Timing:
    clocks, update_period = sharing.clocks, estimator.update_period

    if design.table:
        to_sums = (design.window - 1) * clocks + 1 + sharing.projection + sharing.frame_sums
    else:  # the sample that waits for these sums comes after their last
        to_sums = 1 - clocks + sharing.sample_sums
    to_output = QUEUE + 1 + sharing.compensator + QUEUE
    latency = to_sums + estimator.latency + to_output
    shortest_frame = max(_frame_limit(design, sharing), _frame_need(estimator, clocks))
    updates, blocks = latency / shortest_frame, 0.0
    if design.method.in_blocks:
        block = max(design.cfg.estimator.block * clocks, update_period)
        latency += look_ahead(design) * design.cfg.estimator.block * clocks
        if design.table:
            latency += QUEUE + 1 + update_period + estimator.event_period  # in the scheduler
            blocks = latency / block + latency / shortest_frame
        else:
            shortest_frame = 0
        updates = (blocks or latency / block) + 2
    return Timing(
        sharing=sharing,
        estimator=estimator,
        period=max(sharing.projection_period, update_period),
        shortest_frame=shortest_frame,
        shortest_block=update_period * design.method.in_blocks,
        latency=max(latency, to_output + 1),
        update_queue_depth=_depth(max(updates, 1)),
        block_queue_depth=_depth(blocks + 1),
    )


def tracking_latency(design: Design) -> int:
    """The most blocks that tracking adds, where the rate is kept.

    One is its passes of the moments. Two are its look-ahead, or a training's wait for two others'.
    """
    return _TRACKING_BLOCKS * design.cfg.estimator.track


def _frame_limit(design: Design, sharing: Sharing) -> int:
    """The shortest frame that the sums allow."""
    return max(sharing.projection_period, design.window * sharing.clocks)


def _frame_need(estimator: Estimator, clocks: int) -> int:
    """The shortest frame in which the estimator has time for its training and its blocks.

    Between short frames, at most every second training waits for a block that is solved.
    """
    design, solved, each = estimator.design, estimator.update_period, estimator.event_period
    if not (design.method.in_blocks and design.table):
        return solved
    block = max(design.cfg.estimator.block * clocks, solved)
    return max(math.ceil((each + solved) / 2 * block / max(block - each, 1)), solved)


def _depth(words: float) -> int:
    return 1 << (math.ceil(words) + _QUEUE_SLACK - 1).bit_length()
