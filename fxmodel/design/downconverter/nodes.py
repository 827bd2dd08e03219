"""The down-converter's nodes: their worst-case ranges, and those that vector sets keep."""

from fxmodel.design.downconverter import DownconverterDesign
from fxmodel.design.downconverter.stage import Tables
from fxmodel.design.interval import Range


def vector_fields(downconverter: DownconverterDesign) -> Tables:
    """The tables between the ADC's and the core's. Each holds the node of its name."""
    return {name: each for stage in downconverter.stages for name, each in stage.tables().items()}


def downconverter_ranges(downconverter: DownconverterDesign) -> dict[str, Range]:
    """From the ADC to the core's input."""
    nodes = {name: each for stage in downconverter.stages for name, each in stage.ranges().items()}
    return {"adc": Range.whole(downconverter.formats.adc), **nodes}
