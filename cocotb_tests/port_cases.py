"""What the suite of port behaviour plays, beside the vector set's cases."""

from dataclasses import replace

import numpy as np

from cocotb_tests.golden import (
    AFFORDABLE,
    CASES,
    CFG,
    DESIGN,
    DOWNCONVERTER,
    FORMATS,
    TIMING,
    VECTORS,
    WHOLE_ADC_CASES,
)
from fxmodel.link.adc import to_adc
from fxmodel.vectors.golden import Stimulus, golden_case
from fxmodel.vectors.stimuli import StimulusMaker, joined
from fxmodel.words.arithmetic import to_codes, to_complex

# The samples of a frame that is just long enough to change the estimate.
SPAN = max(DESIGN.window + 2, (2 * CFG.estimator.block + 7) * DESIGN.method.in_blocks)


def frames(inputs, lengths, **link):
    """Frames of the link, as they come to the port that carries the table `inputs`."""
    stimulus = StimulusMaker(CFG, VECTORS.seed).frames(lengths, **link)
    return _at_the_adc(stimulus) if inputs == "adc" else stimulus


def every_case(inputs):
    if inputs == "adc":
        return WHOLE_ADC_CASES + [golden_case(*each, CFG) for each in _adc_events().items()]
    return [
        case
        for case in CASES
        # The test of the moments has the first too, and only the receiver knows of clipping.
        if not (
            case.name == "forgetting" and case.tables["input"][0].size * TIMING.clocks > AFFORDABLE
        )
        and not np.any(case.tables.get("clipped", 0))
    ]


def in_packets(stimulus):
    """With tlast before each marker."""
    return replace(stimulus, early_ends=tuple(stimulus.starts[1:] - 1))


def _adc_events():
    """Each flag alone and each counter, which the vector set reaches only from d and g."""
    make, word = StimulusMaker(CFG, VECTORS.seed), DOWNCONVERTER.formats.adc
    # First an estimate that turns d up, and then a tone that is too large for it.
    link = make.frames([SPAN], gain_db=-2.5, phase_deg=15, sir_in_db=-30, blocker="noise")
    tone = 2 * np.exp(0.1j * np.arange(max(SPAN, 32)))
    overload = [link, Stimulus(to_codes([tone, 0 * tone], FORMATS.input)[0], np.array([0]))]
    if DESIGN.table:
        worst = make.against_q().codes[:, : DESIGN.window + 2]
        overload += [Stimulus(worst * gain, np.array([0])) for gain in (1, 4, [[4], [4], [0], [0]])]
    events = {
        "adc_silence": Stimulus(np.zeros((4, SPAN + 2), np.int64), np.array([0, SPAN])),
        "adc_out_of_range": make.frames([SPAN, 2], level_dbfs=-20, gain_db=9),
        "adc_cut_short": make.frames([DESIGN.window // 2, 2]),
        "adc_overload": joined(*overload),
    }
    events = {name: _at_the_adc(each) for name, each in events.items()}
    if DESIGN.method.in_blocks:  # only the ADC's own codes show that these blocks clipped
        block = CFG.estimator.block
        events["adc_near_rails"] = spiked = _at_the_adc(make.frames([5 * block + 2], sir_in_db=-30))
        places = (np.array([0, 2, 3]) * block + block // 2) * DOWNCONVERTER.decimate
        spiked.codes[[0, 1, 0], places] = word.highest - 1, word.lowest + 1, word.lowest
    return events


def _at_the_adc(stimulus):
    d, g = (to_complex(parts, FORMATS.input) for parts in np.split(stimulus.codes, 2))
    codes, _ = to_codes([to_adc(d, g, DOWNCONVERTER)], DOWNCONVERTER.formats.adc)
    return Stimulus(codes, stimulus.starts * DOWNCONVERTER.decimate)
