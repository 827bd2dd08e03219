"""The coefficients that the core has after reset, until its first estimate."""

import math

from fxmodel.config import Config
from fxmodel.design import Design


def start_coefficients(cfg: Config) -> tuple[float, float]:
    """The gain and the phase coefficient that correct the configured mismatch, or zeros."""
    gain = 10 ** ((cfg.estimator.start_gain_db or 0) / 20)
    phase = math.radians(cfg.estimator.start_phase_deg or 0)
    return (1 / (gain * math.cos(phase)) - 1) / 2, math.tan(phase) / 2


def start_codes(design: Design) -> tuple[int, int]:
    gain, phase = start_coefficients(design.cfg)
    step = design.formats.coefficient.step
    return round(gain / step), round(phase / step)
