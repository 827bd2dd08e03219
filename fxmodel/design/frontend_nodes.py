"""The down-converter's nodes: their worst-case ranges, and those that vector sets keep."""

import numpy as np

from fxmodel.design.frontend import DC_MEMORY_BITS, Frontend, mixer_peak
from fxmodel.design.interval import Range
from fxmodel.words.arithmetic import Format

_RAILS = ("i", "q")
_CHANNELS = ("d_re", "d_im", "g_re", "g_im")
_COUNTER = "filter_saturations"


def vector_fields(frontend: Frontend) -> dict[str, dict[str, Format]]:
    """The tables between the ADC's and the core's. Each holds the node of its name."""
    formats, tables = frontend.formats, {}
    if frontend.dc_block:
        tables["dc_block"] = dict.fromkeys(_RAILS, formats.centred)
    if frontend.equaliser:
        tables["equaliser"] = dict.fromkeys(_RAILS, formats.conditioned)
    return tables | {
        "oscillator": dict.fromkeys(("cosine", "sine"), formats.oscillator),
        "mixer": dict.fromkeys(_CHANNELS, formats.mixer),
    }


def frontend_ranges(frontend: Frontend) -> dict[str, Range]:
    """From the ADC to the core's input."""
    formats = frontend.formats
    nodes = {"adc": Range.whole(formats.adc)}
    if frontend.dc_block:
        # The mean is an average with no negative weight, but for the bits that it drops.
        mean = -formats.centred.lowest + 1
        nodes["dc_total"] = Range.within(formats.dc_total, mean << DC_MEMORY_BITS)
        nodes["dc_block"] = Range(formats.centred, -2 * mean, 2 * mean, _COUNTER)
    if equaliser := frontend.equaliser:
        nodes["equaliser_sum"] = Range.within(equaliser.sum, equaliser.largest_sum)
        nodes["equaliser"] = nodes["equaliser_sum"].rounded(equaliser.output, _COUNTER)
    nodes["oscillator"] = Range.within(formats.oscillator, int(np.abs(frontend.sine).max()))
    nodes["mixer"] = Range.within(formats.mixer, mixer_peak(formats))
    for stage in frontend.stages:
        name, taps = frontend.name_of(stage), stage.low_pass.multiplied
        nodes[name] = Range(stage.low_pass.word, int(taps.min()), int(taps.max()))
        total = nodes[f"{name}_sum"] = Range.within(stage.sum, stage.peak)
        if stage is frontend.stages[-1]:
            nodes["input"] = total.rounded(stage.output, _COUNTER)
        else:
            nodes[f"{name}_output"] = total.rounded(stage.output)
    return nodes
