"""The constants by which the weigher judges and weighs a block."""

import math
from typing import NamedTuple

from fxmodel.design import Design
from fxmodel.design.formats import GAIN_HEADROOM
from fxmodel.words.arithmetic import Format

# Logarithms are in quarter octaves: the mantissa's two bits below its leading one.
LOGARITHM = Format(5, 3)
QUARTERS = 4
# The weight stays until a block asks for one this many quarters away. A weight that followed each
# block's own noise would bias a steady signal's estimate by about nu / block.
HYSTERESIS = 5

# The level of the traffic is in 64ths of an octave. It rises fast and falls slowly.
LEVEL_FRACTION = 6
LEVEL_RISE = 32
# A block with even bands that is more than this many octaves under the level is noise alone.
QUIET_OCTAVES = 3
# A block this many octaves from the one before holds an edge. It may have just one loud sample,
# which fits any mismatch exactly and would get the most weight.
EDGE_OCTAVES = 2

# The tests of a block's shape square its energy from this many fraction bits, to that many.
ENERGY_FRACTION = 8
SHAPE_FRACTION = 12

# Fewer rows cannot measure their own noise, so such a training gets the least weight.
_FEWEST_ROWS = 3


class Kind(NamedTuple):
    """What puts blocks and trainings, with their own lengths and formats, on one scale."""

    gain_offset: int  # octaves
    level_offset: int  # octaves of energy in codes, against a block of the same power
    silent_shift: int  # the least shift of the normaliser that means silence


def kinds(design: Design) -> tuple[Kind, Kind]:
    """A block's, then a projected training's."""
    formats, block, rows = design.formats, design.cfg.estimator.block, design.rows
    longer = round(math.log2(rows / block))
    if rows >= _FEWEST_ROWS:
        freedom = round(math.log2((rows - 1) / (block - 1)))
    else:
        freedom = -formats.weight.bits - GAIN_HEADROOM
    return (
        Kind(GAIN_HEADROOM, 0, formats.sums.bits - design.block_floor.bit_length() + 1),
        Kind(
            GAIN_HEADROOM + freedom,
            longer + formats.sums.fraction - formats.block_sums.fraction,
            formats.sums.bits - design.energy_floor.bit_length() + 1,
        ),
    )


def octaves(design: Design) -> Format:
    """Holds any shift, level or gain. Exponents may wrap, as long as no two of them alias."""
    formats = design.formats
    offset = max(abs(each) for kind in kinds(design) for each in kind[:2])
    logarithm = formats.weight.bits + 4
    # Shifting zeros overshoots by three strides.
    longest = max(formats.sums.bits + 12, logarithm) + offset
    return Format.holding(max(longest, formats.sums.bits // 2 + logarithm, formats.moments.bits), 0)
