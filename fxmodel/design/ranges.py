"""Worst-case range analysis: interval arithmetic in exact integers, from any input at all."""

from math import isqrt

import numpy as np

from fxmodel.config import Config
from fxmodel.design import Design, design_for
from fxmodel.design.downconverter import downconverter_for
from fxmodel.design.downconverter.nodes import downconverter_ranges
from fxmodel.design.formats import (
    GAIN_SIXTEENTHS,
    PHASE_SIXTEENTHS,
    RECIPROCAL_OCTAVES,
    highest_gain,
)
from fxmodel.design.interval import Range, rounded_code
from fxmodel.words.arithmetic import Format


def ranges(cfg: Config) -> dict[str, Range]:
    design, downconverter = design_for(cfg), downconverter_for(cfg)
    nodes = (
        downconverter_ranges(downconverter)
        if downconverter
        else {"input": Range.whole(design.formats.input)}
    )
    nodes |= _estimator(design)
    nodes |= _solve(design, nodes["mantissa"].magnitude)
    formats = design.formats
    # The registers can load any coefficient.
    products = 2 * Range.whole(formats.coefficient).magnitude * nodes["pair"].magnitude
    passed = Range.whole(formats.input).magnitude << formats.coefficient.fraction
    nodes["correction"] = Range.within(formats.correction, passed + products)
    nodes["output"] = nodes["correction"].rounded(formats.output, "output_saturations")
    return nodes


def _estimator(design: Design) -> dict[str, Range]:
    formats, table, sample = design.formats, design.table, design.formats.input
    row = Range(formats.pair, 2 * sample.lowest, sample.highest - sample.lowest)
    nodes = {"pair": row}
    if table:
        parts = np.stack([table.real, table.imag])
        nodes["rom"] = Range(formats.rom, int(parts.min()), int(parts.max()))
        nodes["mac"] = Range.within(formats.mac, table.row_gain * row.magnitude)
        row = nodes["projected"] = nodes["mac"].rounded(formats.projected, "projection_saturations")
    products = design.rows * (4 if design.method.regresses else 2)
    nodes["sums"] = Range.within(formats.sums, products * row.magnitude**2)
    addend = nodes["sums"].high
    if design.method.in_blocks:
        nodes |= _weigher(design, nodes["pair"].magnitude)
        addend = nodes["addend"].high
    # From this total on, a frame forgets at least as much as it can add.
    memory = design.cfg.estimator.memory
    nodes["moments"] = Range.within(formats.moments, (addend << memory) + (1 << memory >> 1))
    normalised = Format(formats.moments.bits, formats.moments.bits - 1)
    return nodes | {"mantissa": Range.whole(normalised).rounded(formats.mantissa)}


def _weigher(design: Design, pair: int) -> dict[str, Range]:
    formats = design.formats
    weight = Range.whole(Format(formats.sums.bits, formats.sums.bits - 1)).rounded(formats.weight)
    shift = formats.weight.fraction - formats.addend.fraction - highest_gain(formats.weight)
    return {
        "block_sums": Range.within(formats.block_sums, 2 * design.cfg.estimator.block * pair**2),
        "weight": weight,
        "addend": Range.within(formats.addend, rounded_code(weight.magnitude, shift)),
    }


def _solve(design: Design, mantissa: int) -> dict[str, Range]:
    formats = design.formats
    fraction = formats.determinant.fraction
    product = rounded_code(mantissa**2, 2 * formats.mantissa.fraction - fraction)
    nodes = {"determinant": Range(formats.determinant, -2 * product, product)}
    if not design.method.regresses:
        nodes["root"] = Range(formats.root, 0, (isqrt(4 * product << fraction) + 1) // 2)
    numerator = Range.within(
        formats.numerator, 2 * product if design.method.regresses else mantissa
    )
    reciprocal = Range(
        formats.reciprocal, 0, 1 << (formats.reciprocal.fraction + RECIPROCAL_OCTAVES)
    )
    shift = formats.numerator.fraction + formats.reciprocal.fraction + 1 - formats.quotient.fraction
    sixteenth = 1 << (formats.coefficient.fraction - 4)
    limits = [*(limit - 8 for limit in GAIN_SIXTEENTHS), *PHASE_SIXTEENTHS]
    return nodes | {
        "numerator": numerator,
        "reciprocal": reciprocal,
        "quotient": Range.within(
            formats.quotient, rounded_code(numerator.high * reciprocal.high, shift)
        ),
        "coefficient": Range(
            formats.coefficient, min(limits) * sixteenth, max(limits) * sixteenth - 1
        ),
    }
