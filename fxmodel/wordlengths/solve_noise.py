"""How the roundings of the solve move the estimate."""

import numpy as np

from fxmodel.design import Design
from fxmodel.reference import estimators
from fxmodel.words.arithmetic import Reals, Signal

_NUDGE = 1e-6
# The rounding steps of the solve, by the word length that sets them.
ROUNDINGS = {
    "moments": {"uu": "mantissa", "vv": "mantissa", "uv": "mantissa"},
    "root": dict.fromkeys(("uu vv", "uv uv", "uu uu", "uv sum", "root"), "root"),
    "reciprocal": {"reciprocal": "reciprocal"},
    "coefficients": {"gain": "coefficient", "phase": "coefficient"},
}


def errors_of_solve(node: str, design: Design, mantissas: Reals) -> Signal:
    """(roundings, trials): each one's step / sqrt(12), through the slope of the exact solve."""
    exact = _solve(mantissas, design.method.regresses, "")
    return np.array([
        (_solve(mantissas, design.method.regresses, name) - exact)
        * getattr(design.formats, word).step
        for name, word in ROUNDINGS[node].items()
    ]) / (_NUDGE * np.sqrt(12))  # fmt: skip


def normalised_moments(wu: Signal, wv: Signal, regresses: bool) -> Reals:
    uu, vv, cross = estimators.second_moments(wv, wu)[[1, 0, 2]]
    moments = np.stack([uu.real, vv.real, cross.imag])
    moments[:2] -= cross.real * regresses
    return np.asarray(np.ldexp(moments, -np.frexp(np.abs(moments).max(axis=0))[1]))


def _solve(mantissas: Reals, regresses: bool, nudged: str) -> Signal:
    """nu from the solve in floats, with one of its rounding points moved a little."""

    def at(name: str, value: Reals) -> Reals:
        return value + _NUDGE * (name == nudged)

    uu, vv, uv = map(at, ("uu", "vv", "uv"), mantissas)
    uv_squared = at("uv uv", uv * uv)
    denominator = at("uu vv", uu * vv) - uv_squared
    if regresses:
        gain, phase = at("uu uu", uu * uu) + uv_squared, at("uv sum", uv * (uu + vv))
    else:
        gain, phase, denominator = uu, uv, at("root", np.sqrt(np.abs(denominator)))
    half = at("reciprocal", 1 / denominator) / 2
    return estimators.to_nu(np.stack([at("gain", gain * half - 0.5), at("phase", phase * half)]))
