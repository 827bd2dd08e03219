"""The constants by which `estimator.track` notices that the mismatch has moved."""

from typing import NamedTuple

from fxmodel.design import Design

# An update waits for this many blocks, from its own on, so a blocker that has just come on has
# been seen before its first sample is corrected.
LOOK_AHEAD = 2
# The recent sums forget 2**-6 a block, so they also follow a drift that no single block shows.
RECENT_MEMORY = 6
# A contradiction is believed once this many blocks have agreed with it. A keyed carrier opposite a
# tone fits some mismatch for a block or two, and correcting that would cancel the carrier.
WITNESSES = 3
# Two ratios differ where their squared distance, in their last compared bit, is above this.
# Odd octaves of weight halve it.
DISTANCE = 32

_RATIO_BITS = 16


class Tracking(NamedTuple):
    """`contradicts`, `leaves` and `returns` are octaves added to a weight: more is keener."""

    ratio_bits: int
    memory: int  # of the recent sums
    contradicts: int  # a block against the recent sums
    leaves: int  # the recent sums against the moments, while the moments are in use
    returns: int  # the same, while the recent sums are
    moments_fraction: int
    mantissa_fraction: int


def tracking_for(design: Design) -> Tracking:
    formats, estimator = design.formats, design.cfg.estimator
    # By chance, the two bands of a short block are often alike.
    contradicts = 1 - (estimator.block < 32) - (estimator.block < 16)
    return Tracking(
        ratio_bits=min(_RATIO_BITS, formats.mantissa.fraction, formats.weight.fraction),
        memory=min(estimator.memory, RECENT_MEMORY),
        contradicts=contradicts,
        leaves=contradicts + 1,
        returns=contradicts + 4,
        moments_fraction=formats.moments.fraction,
        mantissa_fraction=formats.mantissa.fraction,
    )


def look_ahead(design: Design) -> int:
    """In blocks. A frame's one estimate comes from its own training, so frames need none."""
    return LOOK_AHEAD if design.cfg.estimator.track and not design.method.trained else 0
