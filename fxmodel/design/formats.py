"""The format of every node, derived from the configured word lengths."""

from dataclasses import dataclass

from fxmodel.config import Config
from fxmodel.design.q_table import QTable
from fxmodel.errors import FxmodelError
from fxmodel.words.arithmetic import Format

# One bit short of int64, so that the half added in rounding cannot wrap either.
MAX_BITS = 63

# The supported range in sixteenths, lowest included and highest not: 1/(2D), then b/D.
GAIN_SIXTEENTHS = (5, 13)
PHASE_SIXTEENTHS = (-4, 4)
# Inside that range a normalised denominator is at least 2**-3.
RECIPROCAL_OCTAVES = 3
# The lightest block keeps this many fraction bits. Its own error is far above their step.
_LIGHTEST_FRACTION = 10
# A block's gain starts this many octaves under that of a block with no blocker in it.
GAIN_HEADROOM = 4


@dataclass(frozen=True)
class Formats:
    input: Format
    pair: Format
    rom: Format
    mac: Format
    projected: Format
    sums: Format
    block_sums: Format
    weight: Format  # a block's sums, normalised
    addend: Format  # what the moments take: the sums, after the weigher if there is one
    moments: Format
    mantissa: Format
    determinant: Format
    root: Format
    numerator: Format
    reciprocal: Format
    quotient: Format
    coefficient: Format
    correction: Format
    output: Format


def frame_sum_bound(projected: Format, rows: int, regresses: bool) -> int:
    """No frame sum is larger: two products a row, with one factor doubled in a regression."""
    return rows * 2 * projected.lowest**2 * (2 if regresses else 1)


def highest_gain(weight: Format) -> int:
    """In octaves. Beyond it, a block's determinant is lost in the rounding of its products."""
    return weight.fraction + 2


def derive_formats(cfg: Config, table: QTable | None, rows: int) -> Formats:
    widths, regresses = cfg.widths, cfg.method.regresses
    sample = Format(widths.input, widths.input - 1)
    pair = Format(sample.bits + 1, sample.fraction)
    rom = Format(widths.rom, widths.rom - 1)
    row_gain = max(table.row_gain if table else 0, -2 * rom.lowest)
    projected = Format(widths.projected, widths.projected - 2) if table else pair
    sum_bound = frame_sum_bound(projected, rows, regresses)
    weight = Format(widths.weight, widths.weight - 2)
    addend_bound, addend_fraction = sum_bound, 2 * projected.fraction
    if cfg.method.in_blocks:
        sum_bound = max(sum_bound, frame_sum_bound(pair, cfg.estimator.block, False))
        addend_bound = 1 << (_LIGHTEST_FRACTION + highest_gain(weight))
        addend_fraction = _LIGHTEST_FRACTION
    # Forgetting takes away at least 2**-memory of a moment less half a code, hence the + 1.
    moments = Format.holding((addend_bound + 1) << cfg.estimator.memory, addend_fraction)
    if moments.bits > MAX_BITS:
        narrower = "widths.projected or training.max_rows" if table else "frame.data_length"
        raise FxmodelError(
            f"the moments would need {moments.bits} bits, and the model is exact up to {MAX_BITS}: "
            f"lower estimator.memory, {narrower}"
        )
    mantissa = Format(widths.moments, widths.moments - 2)
    root = Format(widths.root, widths.root - 1, signed=False)
    coefficient = Format(widths.coefficients, widths.coefficients)
    return Formats(
        input=sample,
        pair=pair,
        rom=rom,
        mac=Format.holding(row_gain * -pair.lowest, pair.fraction + rom.fraction),
        projected=projected,
        sums=Format.holding(sum_bound, 2 * projected.fraction),
        block_sums=Format.holding(sum_bound, 2 * pair.fraction),
        weight=weight,
        addend=Format.holding(addend_bound, addend_fraction),
        moments=moments,
        mantissa=mantissa,
        determinant=Format(root.fraction + 2, root.fraction),
        root=root,
        numerator=Format(root.fraction + 3, root.fraction) if regresses else mantissa,
        reciprocal=Format(
            widths.reciprocal, widths.reciprocal - RECIPROCAL_OCTAVES - 1, signed=False
        ),
        quotient=Format(coefficient.fraction + RECIPROCAL_OCTAVES + 2, coefficient.fraction),
        coefficient=coefficient,
        correction=Format(
            sample.bits + coefficient.bits + 2, sample.fraction + coefficient.fraction
        ),
        output=Format(widths.output, widths.output - 1),
    )
