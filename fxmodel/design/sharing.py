"""The core's multipliers, and the clocks that its blocks take when they share them."""

from dataclasses import dataclass
from functools import lru_cache

from fxmodel.config import Config
from fxmodel.design import Design
from fxmodel.design.q_table import QLayout
from fxmodel.design.schedule import Schedule, schedule

Q_ROM = 2
_FETCH = 2  # a sample from the projection's bank
_BANK_SWAP = 2
_PROJECTED_PARTS = 4


@dataclass(frozen=True)
class Sharing:
    """A block that the method leaves out has no schedule, and a latency of 0."""

    clocks: int  # between two samples
    entry_clocks: int  # between two words of Q
    schedules: dict[str, Schedule]  # by block
    compensator: int  # latencies in clocks, from here down to `frame_sums`
    sample_sums: int
    projection: int  # from `in_done` to the last row
    frame_sums: int
    projection_period: int  # the fewest clocks between two trainings

    @property
    def multipliers(self) -> int:
        return sum(each.multipliers for each in self.schedules.values())


def sample_clocks(cfg: Config, behind_decimator: bool) -> int:
    """The clocks that the core has for each of its samples."""
    return cfg.hardware.clocks_per_sample * (cfg.downconverter.decimate if behind_decimator else 1)


@lru_cache(maxsize=64)
def q_layout(design: Design) -> QLayout | None:
    return QLayout(design.table, design.cfg.hardware.lanes) if design.table else None


def sharing_for(design: Design, clocks: int) -> Sharing:
    """The fewest multipliers that keep up with the configured frame, or else the fastest Q."""
    layout = q_layout(design)
    if not layout:
        return _sharing(design, clocks, entry_clocks=1)
    slowest = (design.cfg.frame.length * clocks - _BANK_SWAP) // layout.words
    if design.cfg.hardware.clocks_per_sample == 1:
        # Q then takes no more samples' time than at one clock, whatever frames really come.
        slowest = min(slowest, clocks)
    on_one_multiplier = _PROJECTED_PARTS * 2 * layout.lanes
    choices = range(1, max(min(slowest, on_one_multiplier), 1) + 1)
    return min((_sharing(design, clocks, n) for n in choices), key=lambda each: each.multipliers)


def _sharing(design: Design, clocks: int, entry_clocks: int) -> Sharing:
    schedules = {"compensator": schedule(2, 2, clocks)}
    compensator = schedules["compensator"].latency(addends=True, saturates=True)
    sample_sums = projection = frame_sums = period = 0
    if design.method.sums_samples:
        schedules["sample_sums"] = sums = schedule(design.method.sum_count, 2, clocks)
        sample_sums = sums.latency(addends=True, accumulates=True)
    if layout := q_layout(design):
        schedules["projection"] = macs = schedule(_PROJECTED_PARTS, 2 * layout.lanes, entry_clocks)
        to_last_word = Q_ROM + (layout.words - 1) * entry_clocks
        projection = to_last_word + _FETCH + macs.latency(accumulates=True, saturates=True)
        period = layout.words * entry_clocks + _BANK_SWAP
        row_clocks = layout.row_words * entry_clocks
        schedules["frame_sums"] = sums = schedule(design.method.sum_count, 2, row_clocks)
        frame_sums = 1 + sums.latency(addends=True, accumulates=True)
    return Sharing(
        clocks, entry_clocks, schedules, compensator, sample_sums, projection, frame_sums, period
    )
