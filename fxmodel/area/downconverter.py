"""What `fxmodel_downconverter` is built from. Each stage counts its own parts."""

from fxmodel.area.families import Area
from fxmodel.area.inventory import Inventory
from fxmodel.design.downconverter import DownconverterDesign, timing

_FLAGS = 3
_COUNTER = 32


def downconverter_area(downconverter: DownconverterDesign, target: str) -> Area:
    parts = Inventory(target)
    count_downconverter(downconverter, parts)
    return parts.area


def count_downconverter(downconverter: DownconverterDesign, parts: Inventory) -> None:
    formats = downconverter.formats
    outputs, flags = timing.queue_depths(downconverter)
    parts.queue(outputs, downconverter.mixer.channels * formats.input.bits + _FLAGS)
    parts.queue(flags, _FLAGS)
    counting = 20 + downconverter.decimate.bit_length() + 2 * downconverter.clocks.bit_length()
    held = 0 if downconverter.conditioners else 2 * formats.adc.bits
    parts.add(counting, _COUNTER, 0, counting + _COUNTER + held)
    for stage in downconverter.stages:
        stage.count(parts)
