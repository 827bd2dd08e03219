"""The down-converter's nodes: their worst-case ranges, and those that vector sets keep."""

import numpy as np

from fxmodel.design.downconverter import DownconverterDesign, mixer_peak
from fxmodel.design.interval import Range
from fxmodel.words.arithmetic import Format

_RAILS = ("i", "q")
_CHANNELS = ("d_re", "d_im", "g_re", "g_im")
_COUNTER = "filter_saturations"


def vector_fields(downconverter: DownconverterDesign) -> dict[str, dict[str, Format]]:
    """The tables between the ADC's and the core's. Each holds the node of its name."""
    formats, tables = downconverter.formats, {}
    if downconverter.dc_block:
        tables["dc_block"] = dict.fromkeys(_RAILS, formats.centred)
    if downconverter.equaliser:
        tables["equaliser"] = dict.fromkeys(_RAILS, formats.conditioned)
    return tables | {
        "oscillator": dict.fromkeys(("cosine", "sine"), formats.oscillator),
        "mixer": dict.fromkeys(_CHANNELS, formats.mixer),
    }


def downconverter_ranges(downconverter: DownconverterDesign) -> dict[str, Range]:
    """From the ADC to the core's input."""
    formats = downconverter.formats
    nodes = {"adc": Range.whole(formats.adc)}
    if dc_block := downconverter.dc_block:
        # The mean is an average with no negative weight, but for the bits that it drops.
        mean = -formats.centred.lowest + 1
        nodes["dc_total"] = Range.within(dc_block.total, mean * dc_block.memory)
        nodes["dc_block"] = Range(formats.centred, -2 * mean, 2 * mean, _COUNTER)
    if equaliser := downconverter.equaliser:
        nodes["equaliser_sum"] = Range.within(equaliser.sum, equaliser.largest_sum)
        nodes["equaliser"] = nodes["equaliser_sum"].rounded(equaliser.output, _COUNTER)
    nodes["oscillator"] = Range.within(formats.oscillator, int(np.abs(downconverter.sine).max()))
    nodes["mixer"] = Range.within(formats.mixer, mixer_peak(formats))
    for stage in downconverter.stages:
        name, taps = downconverter.name_of(stage), stage.low_pass.multiplied
        nodes[name] = Range(stage.low_pass.word, int(taps.min()), int(taps.max()))
        total = nodes[f"{name}_sum"] = Range.within(stage.sum, stage.peak)
        if stage is downconverter.stages[-1]:
            nodes["input"] = total.rounded(stage.output, _COUNTER)
        else:
            nodes[f"{name}_output"] = total.rounded(stage.output)
    return nodes
