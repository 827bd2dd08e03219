"""The core's parameters, but for those of its multipliers."""

from fxmodel.design import Design, weigher
from fxmodel.design.formats import (
    GAIN_SIXTEENTHS,
    PHASE_SIXTEENTHS,
    RECIPROCAL_OCTAVES,
    highest_gain,
)
from fxmodel.design.timing import MOMENTS, STRIDE, WEIGHER_DIGIT, normaliser_cycles, timing_for
from fxmodel.rtl.generated.table import address_bits


def parameters(design: Design) -> dict[str, int]:
    integers = {
        "WINDOW": design.window,
        "COLUMN_BITS": address_bits(design.window),
        "SUM_COUNT": design.method.sum_count,
        "MEMORY": design.cfg.estimator.memory,
        "MOMENTS_LATENCY": MOMENTS,
        "STRIDE": STRIDE if design.method.in_blocks else 1,
        "NORMALISER_CYCLES": normaliser_cycles(design),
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
        integers[f"{top}_IN_COMPENSATOR"] = timing.in_compensator
    return integers | (_of_blocks(design) if design.method.in_blocks else {})


def _of_blocks(design: Design) -> dict[str, int]:
    timing, highest = timing_for(design), highest_gain(design.formats.weight)
    integers = {
        "BLOCK": design.cfg.estimator.block,
        "FRAME_LENGTH": design.cfg.frame.length,
        "WEIGHER_PERIOD": timing.weigher.period,
        "UPDATE_PERIOD": timing.update_period,
        "WEIGHER_DIGIT": WEIGHER_DIGIT,
        "SUMS_CYCLES": timing.weigher.sums_cycles,
        "LOGARITHM_CYCLES": timing.weigher.logarithm_cycles,
        "GAIN_CYCLES": timing.weigher.gain_cycles,
        "HIGHEST_GAIN": highest,
        "GAIN_BITS": highest.bit_length(),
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
