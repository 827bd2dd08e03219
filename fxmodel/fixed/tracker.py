"""The tracker's arithmetic in integers. stream/tracker.py has its rules."""

from typing import Any

from fxmodel.design.tracking import Tracking
from fxmodel.fixed.moments import forget_step
from fxmodel.stream import tracker
from fxmodel.words.arithmetic import round_shift, scalar_bit_length


def look(sums: Any, rules: Tracking) -> tracker.Look:
    """uu and uv over uu + vv, rounded down, from the mantissas that the normaliser gives."""
    uu, vv, uv = sums
    length = scalar_bit_length(uu | vv | (~uv if uv < 0 else uv))
    dropped = length - rules.mantissa_fraction
    real, imag = int(round_shift(uu, dropped)), int(round_shift(uv, dropped))
    bits, energy = rules.ratio_bits, max(real + int(round_shift(vv, dropped)), 1)
    return (real << bits) // energy, (imag << bits) // energy, length - rules.moments_fraction


def track(
    rules: Tracking, state: Any, recent: Any, events: Any, addends: Any, moments: Any, verdicts: Any
) -> None:
    tracker.track(look, forget_step, rules, state, recent, events, addends, moments, verdicts)
