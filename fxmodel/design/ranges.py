"""Worst-case range analysis: interval arithmetic in exact integers, from any input at all."""

from dataclasses import dataclass
from fractions import Fraction
from math import isqrt

import numpy as np

from fxmodel.config import Config
from fxmodel.design import Design, fixed_design_for
from fxmodel.design.formats import GAIN_SIXTEENTHS, PHASE_SIXTEENTHS, RECIPROCAL_OCTAVES
from fxmodel.design.frontend import Frontend, frontend_for
from fxmodel.words.arithmetic import Format


@dataclass(frozen=True)
class Range:
    """The lowest and highest code that a node can be given, before any saturation."""

    word: Format
    low: int
    high: int
    counter: str | None = None  # the port that counts its saturations

    @property
    def fits(self) -> bool:
        return self.word.lowest <= self.low and self.high <= self.word.highest

    @property
    def verdict(self) -> str:
        if self.fits:
            return "cannot overflow"
        return f"saturates; counted in `{self.counter}`" if self.counter else "CAN OVERFLOW"

    @property
    def magnitude(self) -> int:
        """The largest that the node passes on."""
        return max(-max(self.low, self.word.lowest), min(self.high, self.word.highest))

    def rounded(self, word: Format, counter: str | None = None) -> "Range":
        low, high = (
            _rounded(code, self.word.fraction - word.fraction) for code in (self.low, self.high)
        )
        return Range(word, low, high, counter)


def ranges(cfg: Config) -> dict[str, Range]:
    design, frontend = fixed_design_for(cfg), frontend_for(cfg)
    nodes = _downconverter(frontend) if frontend else {"input": _any(design.formats.input)}
    nodes |= _estimator(design)
    nodes |= _solve(design, nodes["mantissa"].magnitude)
    formats = design.formats
    # The registers can load any coefficient.
    products = 2 * _any(formats.coefficient).magnitude * nodes["pair"].magnitude
    passed = _any(formats.input).magnitude << formats.coefficient.fraction
    nodes["correction"] = _within(formats.correction, passed + products)
    nodes["output"] = nodes["correction"].rounded(formats.output, "output_saturations")
    return nodes


def _downconverter(frontend: Frontend) -> dict[str, Range]:
    formats = frontend.formats
    # Interpolation stays between two entries, and |cos| + |sin| peaks at an entry too.
    sine = np.abs(frontend.sine)
    both = int((sine + np.roll(sine, len(sine) // 4)).max()) + 1
    shift = formats.adc.fraction + formats.oscillator.fraction - formats.mixer.fraction
    mixer = _within(formats.mixer, _rounded(both * _any(formats.adc).magnitude, shift))
    fir_sum = _within(formats.fir_sum, int(np.abs(frontend.tap_codes).sum()) * mixer.magnitude)
    return {
        "adc": _any(formats.adc),
        "oscillator": _within(formats.oscillator, int(sine.max())),
        "mixer": mixer,
        "fir": Range(formats.fir, int(frontend.tap_codes.min()), int(frontend.tap_codes.max())),
        "fir_sum": fir_sum,
        "input": fir_sum.rounded(formats.input, "filter_saturations"),
    }


def _estimator(design: Design) -> dict[str, Range]:
    formats, table, sample = design.formats, design.table, design.formats.input
    row = Range(formats.pair, 2 * sample.lowest, sample.highest - sample.lowest)
    nodes = {"pair": row}
    if table:
        parts = np.stack([table.real, table.imag])
        nodes["rom"] = Range(formats.rom, int(parts.min()), int(parts.max()))
        nodes["mac"] = _within(formats.mac, table.row_gain * row.magnitude)
        row = nodes["projected"] = nodes["mac"].rounded(formats.projected, "projection_saturations")
    products = design.rows * (4 if design.least_squares else 2)
    nodes["sums"] = _within(formats.sums, products * row.magnitude**2)
    # From this total on, a frame forgets at least as much as it can add.
    memory = design.cfg.estimator.memory
    nodes["moments"] = _within(formats.moments, (nodes["sums"].high << memory) + (1 << memory >> 1))
    normalised = Format(formats.moments.bits, formats.moments.bits - 1)
    return nodes | {"mantissa": _any(normalised).rounded(formats.mantissa)}


def _solve(design: Design, mantissa: int) -> dict[str, Range]:
    formats = design.formats
    fraction = formats.determinant.fraction
    product = _rounded(mantissa**2, 2 * formats.mantissa.fraction - fraction)
    nodes = {"determinant": Range(formats.determinant, -2 * product, product)}
    if not design.least_squares:
        nodes["root"] = Range(formats.root, 0, (isqrt(4 * product << fraction) + 1) // 2)
    numerator = _within(formats.numerator, 2 * product if design.least_squares else mantissa)
    reciprocal = Range(
        formats.reciprocal, 0, 1 << (formats.reciprocal.fraction + RECIPROCAL_OCTAVES)
    )
    shift = formats.numerator.fraction + formats.reciprocal.fraction + 1 - formats.quotient.fraction
    sixteenth = 1 << (formats.coefficient.fraction - 4)
    limits = [*(limit - 8 for limit in GAIN_SIXTEENTHS), *PHASE_SIXTEENTHS]
    return nodes | {
        "numerator": numerator,
        "reciprocal": reciprocal,
        "quotient": _within(formats.quotient, _rounded(numerator.high * reciprocal.high, shift)),
        "coefficient": Range(
            formats.coefficient, min(limits) * sixteenth, max(limits) * sixteenth - 1
        ),
    }


def _any(word: Format) -> Range:
    return Range(word, word.lowest, word.highest)


def _within(word: Format, magnitude: int) -> Range:
    return Range(word, -magnitude, magnitude)


def _rounded(code: int, shift: int) -> int:
    return round(code / Fraction(2) ** shift)
