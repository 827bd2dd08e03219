"""The tracker's arithmetic in floats. stream/tracker.py has its rules."""

import math
from functools import partial
from typing import Any

from fxmodel.design.tracking import Tracking
from fxmodel.stream import tracker


def look(sums: Any, rules: Tracking) -> tracker.Look:
    """d g over |d|^2 + |g|^2. It is as coarse as in the core, to keep the two in step."""
    power, cross = (sums[0] + sums[1]).real, sums[2]
    ratio = cross / power * (1 << rules.ratio_bits)
    octaves = math.frexp(power + 2 * abs(cross.real))[1]
    return math.floor(ratio.real) + (1 << rules.ratio_bits >> 1), math.floor(ratio.imag), octaves


def _forget(total: complex, addend: complex, memory: int) -> complex:
    return total - total / (1 << memory) + addend


track: tracker.Track = partial(tracker.track, look, _forget)
