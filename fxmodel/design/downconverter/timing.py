"""How the down-converter spends its clocks. The cocotb tests hold the RTL to every figure."""

import math

from fxmodel.design.downconverter import DownconverterDesign
from fxmodel.design.schedule import shares

_QUEUE = 3
_WORTH_A_RAM = 32  # on an iCE40, Yosys builds a shorter queue of flags from a hundred cells


def to_oscillator(downconverter: DownconverterDesign) -> int:
    """From an ADC sample to the clock in which it reads `phase_step`. It passes a register."""
    return max(sum(stage.latency for stage in downconverter.conditioners), 1)


def pipeline_latency(downconverter: DownconverterDesign) -> int:
    """From the last ADC sample that an output needs, to that output's entering the queue."""
    after = downconverter.stages[len(downconverter.conditioners) :]
    return to_oscillator(downconverter) + sum(stage.latency for stage in after)


def downconverter_latency(downconverter: DownconverterDesign) -> int:
    """From an ADC sample to the output that is centred on it, at the configured rate."""
    return (
        downconverter.look_ahead * downconverter.clocks + pipeline_latency(downconverter) + _QUEUE
    )


def outputs_in_flight(downconverter: DownconverterDesign) -> int:
    """The most that can still enter the queue once it has last shown room."""
    return shares(
        pipeline_latency(downconverter) + 1, downconverter.decimate * downconverter.spacing
    )


def queue_depths(downconverter: DownconverterDesign) -> tuple[int, int]:
    """Of the outputs' queue, and of the one in which their flags wait for them."""
    in_flight = outputs_in_flight(downconverter)
    needed = (
        in_flight + _QUEUE,
        in_flight + shares(downconverter.look_ahead, downconverter.decimate),
    )
    outputs, flags = (max(1 << math.ceil(math.log2(words + 1)), 4) for words in needed)
    return outputs, max(flags, _WORTH_A_RAM)
