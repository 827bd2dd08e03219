"""The core's parameters, but for those of its multipliers."""

from fxmodel.design import Design, tracking, weigher
from fxmodel.design.estimator import STRIDE, scans, term_shift
from fxmodel.design.formats import (
    GAIN_SIXTEENTHS,
    PHASE_SIXTEENTHS,
    RECIPROCAL_OCTAVES,
    highest_gain,
)
from fxmodel.design.start import start_codes
from fxmodel.design.timing import timing_for
from fxmodel.rtl.generated.table import address_bits


def parameters(design: Design) -> dict[str, int]:
    formats, in_blocks = design.formats, design.method.in_blocks
    start_gain, start_phase = start_codes(design)
    integers = {
        "START_GAIN": start_gain,
        "START_PHASE": start_phase,
        "WINDOW": design.window,
        "COLUMN_BITS": address_bits(design.window),
        "SUM_COUNT": design.method.sum_count,
        "TERM_BITS": (formats.weight if in_blocks else formats.sums).bits,
        "TERM_SHIFT": term_shift(design),
        "GAIN_BITS": highest_gain(formats.weight).bit_length() if in_blocks else 1,
        "MEMORY": design.cfg.estimator.memory,
        "RECENT_MEMORY": tracking.tracking_for(design).memory,
        "LOOK_AHEAD": tracking.look_ahead(design),
        "MAX_SHIFT": design.max_shift,
        "OCTAVE_BITS": weigher.octaves(design).bits,
        "RECIPROCAL_OCTAVES": RECIPROCAL_OCTAVES,
        "GAIN_LOW": GAIN_SIXTEENTHS[0],
        "GAIN_HIGH": GAIN_SIXTEENTHS[1],
        "PHASE_LOW": PHASE_SIXTEENTHS[0],
        "PHASE_HIGH": PHASE_SIXTEENTHS[1],
    }
    for top, behind_decimator in (("CORE", False), ("RECEIVER", True)):
        timing = timing_for(design, behind_decimator)
        for name in ("period", "buffer_depth", "update_queue_depth", "block_queue_depth"):
            integers[f"{top}_{name.upper()}"] = getattr(timing, name)
        for name in ("shared", "digit", "pass_period", "event_period", "update_period"):
            integers[f"{top}_{name.upper()}"] = int(getattr(timing.estimator, name))
        integers[f"{top}_IN_COMPENSATOR"] = timing.in_compensator
    return integers | (_of_blocks(design) | _of_tracking(design) if in_blocks else {})


def _of_blocks(design: Design) -> dict[str, int]:
    integers = {
        "BLOCK": design.cfg.estimator.block,
        "FRAME_LENGTH": design.cfg.frame.length,
        "STRIDE": STRIDE,
        "SCANS": int(scans(design)),
        "HIGHEST_GAIN": highest_gain(design.formats.weight),
        "LOGARITHM_BITS": weigher.LOGARITHM.bits,
        "ENERGY_FRACTION": weigher.ENERGY_FRACTION,
        "SHAPE_FRACTION": weigher.SHAPE_FRACTION,
        "HYSTERESIS": weigher.HYSTERESIS,
        "LEVEL_FRACTION": weigher.LEVEL_FRACTION,
        "LEVEL_RISE": weigher.LEVEL_RISE,
        "EDGE_OCTAVES": weigher.EDGE_OCTAVES,
        "QUIET_OCTAVES": weigher.QUIET_OCTAVES,
    }
    for name, kind in zip(("BLOCK", "TRAINING"), weigher.kinds(design), strict=True):
        integers |= {f"{name}_{field.upper()}": value for field, value in kind._asdict().items()}
    return integers


def _of_tracking(design: Design) -> dict[str, int]:
    rules, moments = tracking.tracking_for(design), design.formats.moments
    unshifted = moments.bits - 1 - moments.fraction  # the weight, in octaves, at a shift of none
    return {
        "RATIO_BITS": rules.ratio_bits,
        "DISTANCE": tracking.DISTANCE,
        "WITNESSES": tracking.WITNESSES,
        "BLOCK_KEENNESS": unshifted + rules.contradicts,
        "LEAVE_KEENNESS": unshifted + rules.leaves,
        "RETURN_KEENNESS": unshifted + rules.returns,
    }
