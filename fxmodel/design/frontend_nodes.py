"""The down-converter's nodes: their worst-case ranges, and those that vector sets keep."""

import numpy as np

from fxmodel.design.frontend import Frontend
from fxmodel.design.interval import Range, rounded_code
from fxmodel.words.arithmetic import Format

_CHANNELS = ("d_re", "d_im", "g_re", "g_im")


def vector_fields(frontend: Frontend) -> dict[str, dict[str, Format]]:
    """The tables between the ADC's and the core's. Each holds the node of its name."""
    return {
        "oscillator": dict.fromkeys(("cosine", "sine"), frontend.formats.oscillator),
        "mixer": dict.fromkeys(_CHANNELS, frontend.formats.mixer),
    }


def frontend_ranges(frontend: Frontend) -> dict[str, Range]:
    """From the ADC to the core's input."""
    formats = frontend.formats
    adc = Range.whole(formats.adc)
    # Interpolation stays between two entries, and |cos| + |sin| peaks at an entry too.
    sine = np.abs(frontend.sine)
    both = int((sine + np.roll(sine, len(sine) // 4)).max()) + 1
    shift = formats.adc.fraction + formats.oscillator.fraction - formats.mixer.fraction
    mixer = Range.within(formats.mixer, rounded_code(both * adc.magnitude, shift))
    fir_sum = Range.within(formats.fir_sum, int(np.abs(frontend.tap_codes).sum()) * mixer.magnitude)
    return {
        "adc": adc,
        "oscillator": Range.within(formats.oscillator, int(sine.max())),
        "mixer": mixer,
        "fir": Range(formats.fir, int(frontend.tap_codes.min()), int(frontend.tap_codes.max())),
        "fir_sum": fir_sum,
        "input": fir_sum.rounded(formats.input, "filter_saturations"),
    }
