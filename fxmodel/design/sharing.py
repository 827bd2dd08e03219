"""The core's multipliers, and the clocks that its units take when they share them."""

from dataclasses import dataclass
from functools import lru_cache

from fxmodel.config import Config
from fxmodel.design import Design
from fxmodel.design.downconverter import downconverter_for
from fxmodel.design.q_table import QLayout
from fxmodel.design.schedule import Schedule, least_spacing, schedule

Q_ROM = 2
_FETCH = 2  # a sample from the projection's bank
_BANK_SWAP = 2
_PROJECTED_PARTS = 4
_MOMENTS = 3


@dataclass(frozen=True)
class Sharing:
    """A unit that the method leaves out has no schedule, and a latency of 0."""

    clocks: int  # between two samples at the configured rate
    entry_clocks: int  # between two words of Q
    parts: int  # of u, and of v, that are not zero: 1 if there is one band
    schedules: dict[str, Schedule]  # by unit
    compensator: int  # latencies in clocks, from here down to `frame_sums`
    sample_sums: int
    projection: int  # from `in_done` to the last row
    frame_sums: int
    projection_period: int  # the fewest clocks between two trainings

    @property
    def multipliers(self) -> int:
        return sum(each.multipliers for each in self.schedules.values())

    @property
    def spacing(self) -> int:
        """The fewest clocks between two samples."""
        each_sample = (self.schedules.get(unit) for unit in ("compensator", "sample_sums"))
        return least_spacing(self.clocks, (plan.slots for plan in each_sample if plan))


def sample_clocks(cfg: Config, behind_decimator: bool) -> int:
    """The clocks that the core has for each of its samples."""
    return cfg.hardware.clocks_per_sample * (cfg.downconverter.decimate if behind_decimator else 1)


@lru_cache(maxsize=64)
def q_layout(design: Design) -> QLayout | None:
    return QLayout(design.table, design.cfg.hardware.lanes) if design.table else None


def sharing_of_top(design: Design, behind_decimator: bool) -> Sharing:
    """Of the core alone, or in a receiver. Where only some receivers have one band, of the rest."""
    downconverter = downconverter_for(design.cfg) if behind_decimator else None
    one_band = downconverter is not None and downconverter.mixer.one_band
    return sharing_for(design, sample_clocks(design.cfg, behind_decimator), one_band)


def sharing_for(design: Design, clocks: int, one_band: bool = False) -> Sharing:
    """The fewest multipliers that keep up with the configured frame, or else the fastest Q."""
    layout = q_layout(design)
    parts = 1 if one_band else 2
    if not layout:
        return _sharing(design, clocks, 1, parts)
    slowest = (design.cfg.frame.length * clocks - _BANK_SWAP) // layout.words
    if design.cfg.hardware.clocks_per_sample == 1:
        # Q then takes no more samples' time than at one clock, whatever frames really come.
        slowest = min(slowest, clocks)
    on_one_multiplier = _PROJECTED_PARTS * parts * layout.lanes
    choices = range(1, max(min(slowest, on_one_multiplier), 1) + 1)
    each = (_sharing(design, clocks, entry_clocks, parts) for entry_clocks in choices)
    return min(each, key=lambda sharing: sharing.multipliers)


def _sharing(design: Design, clocks: int, entry_clocks: int, parts: int) -> Sharing:
    # With time to spare, the compensator's one multiplier also halves u and v.
    terms = 4 if parts > 1 and least_spacing(clocks, ()) > 8 else 2
    schedules = {"compensator": schedule(parts, terms, clocks)}
    compensator = schedules["compensator"].latency(addends=True, saturates=True)
    sample_sums = projection = frame_sums = period = 0
    if design.method.sums_samples:
        count = design.method.sum_count if parts > 1 else _MOMENTS
        schedules["sample_sums"] = sums = schedule(count, parts, clocks)
        sample_sums = sums.latency(addends=parts > 1, accumulates=True)
    if layout := q_layout(design):
        schedules["projection"] = macs = schedule(
            _PROJECTED_PARTS, parts * layout.lanes, entry_clocks
        )
        to_last_word = Q_ROM + (layout.words - 1) * entry_clocks
        projection = to_last_word + _FETCH + macs.latency(accumulates=True, saturates=True)
        period = layout.words * entry_clocks + _BANK_SWAP
        row_clocks = layout.row_words * entry_clocks
        schedules["frame_sums"] = sums = schedule(design.method.sum_count, 2, row_clocks)
        frame_sums = 1 + sums.latency(addends=True, accumulates=True)
    return Sharing(
        clocks,
        entry_clocks,
        parts,
        schedules,
        compensator,
        sample_sums,
        projection,
        frame_sums,
        period,
    )
