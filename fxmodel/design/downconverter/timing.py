"""How the down-converter spends its clocks. The cocotb tests hold the RTL to every figure."""

import math
from dataclasses import dataclass

from fxmodel.design.downconverter import DownconverterDesign
from fxmodel.design.downconverter.cascade import Stage
from fxmodel.design.schedule import Schedule, schedule, shares

DC_BLOCK = 7
CHANNELS = 4
_QUEUE = 3
_MULTIPLIER_BITS = 18  # an ECP5's
_TO_FIRST_PAIR = 5


@dataclass(frozen=True)
class StagePlan:
    """`plan` spreads a stage's four channels and its blocks of taps over multipliers."""

    stage: Stage
    plan: Schedule
    first_place: int  # of the stream's first sample in its block
    early: int  # outputs that are centred before the stream
    is_last: bool

    @property
    def paired(self) -> int:
        return _paired(self.stage)

    @property
    def steps(self) -> int:
        """The pairs of samples that a multiplier takes for each channel."""
        return self.plan.steps * self.paired

    @property
    def splits(self) -> bool:
        """Whether the sum of a pair is just one bit too wide for a multiplier."""
        return self.stage.source.bits == _MULTIPLIER_BITS

    @property
    def latency(self) -> int:
        """From the sample that completes a block."""
        summing = 2 + self.splits + (self.plan.links - 1).bit_length()
        return _TO_FIRST_PAIR + self.plan.turns * self.steps + summing + 1 + self.is_last


def stage_plans(downconverter: DownconverterDesign) -> list[StagePlan]:
    plans, clocks, early = [], downconverter.clocks, 0
    for stage in downconverter.stages:
        factor, reach = stage.low_pass.factor, stage.low_pass.reach
        clocks *= factor
        plan = schedule(CHANNELS, reach, clocks // _paired(stage))
        # Blocks begin at the stream's first sample, and the early ones come before that.
        first_place, early = -early % factor, shares(early, factor) + reach - 1
        plans.append(StagePlan(stage, plan, first_place, early, stage is downconverter.stages[-1]))
    return plans


def oscillator_plan(downconverter: DownconverterDesign) -> Schedule:
    return schedule(2, 1, downconverter.clocks)


def mixer_plan(downconverter: DownconverterDesign) -> Schedule:
    """With time for eight products, it makes each of the four twice, and needs one rounder."""
    return schedule(
        CHANNELS, 2 if downconverter.clocks >= 2 * CHANNELS else 1, downconverter.clocks
    )


def oscillator_latency(downconverter: DownconverterDesign) -> int:
    return 3 + (downconverter.clocks > 1) + oscillator_plan(downconverter).latency(rounds=True)


def mixer_latency(downconverter: DownconverterDesign) -> int:
    plan = mixer_plan(downconverter)
    if plan.steps > 1:
        return plan.latency(rounds=downconverter.formats.mixer_shift != 0)
    return plan.latency() + 2


def to_oscillator(downconverter: DownconverterDesign) -> int:
    """From an ADC sample to the clock in which it reads `phase_step`."""
    equaliser = downconverter.equaliser.latency if downconverter.equaliser else 0
    return 1 + DC_BLOCK * bool(downconverter.dc_block) + equaliser


def pipeline_latency(downconverter: DownconverterDesign) -> int:
    """From the last ADC sample that an output needs, to that output's entering the queue."""
    mixing = (
        to_oscillator(downconverter)
        + oscillator_latency(downconverter)
        + mixer_latency(downconverter)
    )
    return mixing + sum(plan.latency for plan in stage_plans(downconverter))


def downconverter_latency(downconverter: DownconverterDesign) -> int:
    """From an ADC sample to the output that is centred on it, at the full input rate."""
    return (
        downconverter.look_ahead * downconverter.clocks + pipeline_latency(downconverter) + _QUEUE
    )


def outputs_in_flight(downconverter: DownconverterDesign) -> int:
    """The most that can still enter the queue once it has last shown room."""
    return shares(
        pipeline_latency(downconverter) + 1, downconverter.decimate * downconverter.clocks
    )


def queue_depths(downconverter: DownconverterDesign) -> tuple[int, int]:
    """Of the outputs' queue, and of the one in which their flags wait for them."""
    in_flight = outputs_in_flight(downconverter)
    needed = (
        in_flight + _QUEUE,
        in_flight + shares(downconverter.look_ahead, downconverter.decimate),
    )
    outputs, flags = (max(1 << math.ceil(math.log2(words + 1)), 4) for words in needed)
    return outputs, flags


def _paired(stage: Stage) -> int:
    """The samples of each block that are multiplied."""
    return 1 if stage.low_pass.half_band else stage.low_pass.factor
