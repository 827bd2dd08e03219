"""The core's area on an ECP5, counted from its structure. docs/area.md checks it."""

from math import ceil
from typing import Any, NamedTuple

from fxmodel.config import Config
from fxmodel.design import Design, design_for
from fxmodel.design.timing import timing_for
from fxmodel.rtl.sources import top_level

TARGETS = {"xc7": "7-series", "ecp5": "ECP5"}

# An LFE5U-25F has this many LUTs for each of its multipliers and RAMs.
_LUTS_A_MULTIPLIER = 867
_LUTS_A_RAM = 434
_MULTIPLIER_BITS = 18
_RAM_SHAPES = ((512, 36), (1024, 18), (2048, 9), (4096, 4), (8192, 2), (16384, 1))
_LUT_RAM_DEPTH = 32
_LUT_ROM_DEPTH = 256
_OUTPUT_QUEUE_DEPTH = 16
# Fitted to synthesis: LUTs for each bit of an adder or multiplexer, and the control logic.
_LUTS_A_BIT = 1.15
_CONTROL_LUTS = 350
_CONTROL_FLIP_FLOPS = 300


class Area(NamedTuple):
    dsp: int
    lut: int
    ff: int
    bram: int

    @property
    def cost(self) -> int:
        """In logic cells: a multiplier or a RAM weighs as the share of the device that it takes."""
        return self.lut + self.ff + self.dsp * _LUTS_A_MULTIPLIER + self.bram * _LUTS_A_RAM


def area_report(cfg: Config, top: str | None = None) -> dict[str, Any]:
    """The top level's name, and its estimate on each target."""
    areas = {target: estimate_area(cfg, target, top)._asdict() for target in TARGETS}
    return {"top": top_level(cfg, top), **areas}


def describe_area(cfg: Config, top: str | None = None) -> str:
    on_each = (
        f"{area.dsp} multipliers, {area.bram} RAMs of 18 kbit and about "
        f"{round(area.lut, -2):,} LUTs on {family}"
        for target, family in TARGETS.items()
        for area in [estimate_area(cfg, target, top)]
    )
    return f"By estimate, {top_level(cfg, top)} takes {', or '.join(on_each)}."


def estimate_area(cfg: Config, target: str = "ecp5", top: str | None = None) -> Area:
    """`top` is as `synth --top`: by default the receiver if there is an IF, else the core."""
    design = design_for(cfg)
    bits = {name: word.bits for name, word in vars(design.formats).items()}
    blocks = (
        _sums(design, bits),
        _moments(design, bits),
        _solve(design, bits),
        _stream(design, bits),
    )
    dsp, logic, ff, bram = map(sum, zip(*blocks, strict=True))
    return Area(dsp, round(logic * _LUTS_A_BIT) + _CONTROL_LUTS, ff + _CONTROL_FLIP_FLOPS, bram)


def _sums(design: Design, bits: dict[str, int]) -> Area:
    pair, rom, mac, row, sums = (bits[name] for name in ("pair", "rom", "mac", "projected", "sums"))
    if not design.table:
        return Area(6 * _tiles(pair, pair), 9 * sums, 16 * pair + 6 * sums, 0)
    entries, entry_bits = len(design.table.entries), design.table.entry_bits
    banks = _memory(2 << design.table.column_bits, 4 * pair)
    rom_rams = _rams(entries, entry_bits) if entries > _LUT_ROM_DEPTH else 0
    rom_luts = 0 if rom_rams else entry_bits * ceil(entries / 16)
    return Area(
        dsp=8 * _tiles(rom, pair) + _tiles(row + design.least_squares, row),
        lut=4 * (3 * mac + 2 * row)
        + (4 + 4 * design.least_squares) * row
        + 2 * sums
        + rom_luts
        + banks.lut,
        ff=10 * rom + 16 * pair + 8 * rom + 8 * mac + 22 * row + 3 * sums + banks.ff,
        bram=rom_rams + banks.bram,
    )


def _moments(design: Design, bits: dict[str, int]) -> Area:
    sums, moments, mantissa = bits["sums"], bits["moments"], bits["mantissa"]
    return Area(0, 8 * sums + 6 * moments + 3 * mantissa, 10 * sums + 6 * moments + 3 * mantissa, 0)


def _solve(design: Design, bits: dict[str, int]) -> Area:
    names = ("mantissa", "root", "reciprocal", "numerator", "quotient")
    mantissa, root, reciprocal, numerator, quotient = (bits[name] for name in names)
    products, root_unit = (4, 0) if design.least_squares else (2, root)
    lut = products * (3 * mantissa + root) + 4 * root + 4 * root_unit + 4 * reciprocal
    ff = products * (2 * mantissa + root) + 2 * mantissa + 3 * root + 4 * root_unit + 4 * reciprocal
    return Area(0, lut + 4 * numerator + 2 * quotient, ff + 8 * numerator + 4 * quotient, 0)


def _stream(design: Design, bits: dict[str, int]) -> Area:
    """The compensator and the queues."""
    names = ("pair", "coefficient", "correction", "output")
    pair, coefficient, correction, output = (bits[name] for name in names)
    timing = timing_for(design)
    queues = (
        _memory(timing.buffer_depth, 4 * pair + 2),
        _memory(timing.update_queue_depth, 2 * coefficient + 2),
        _memory(_OUTPUT_QUEUE_DEPTH, 2 * output + 2),
    )
    _, lut, ff, bram = map(sum, zip(*queues, strict=True))
    lut += 6 * pair + 3 * correction + 4 * output
    ff += 24 * pair + 6 * coefficient + 10 * correction + 6 * output
    return Area(4 * _tiles(coefficient, pair), lut, ff, bram)


def _tiles(*operands: int) -> int:
    """Synthesis puts a single bit too many into LUTs."""
    left, right = (ceil((bits - 2) / (_MULTIPLIER_BITS - 1)) for bits in operands)
    return left * right


def _memory(depth: int, width: int) -> Area:
    if depth <= _LUT_RAM_DEPTH:
        return Area(0, 5 * ceil(depth / 16) * ceil(width / 4), width, 0)
    return Area(0, 0, 0, _rams(depth, width))


def _rams(depth: int, width: int) -> int:
    return min(ceil(depth / words) * ceil(width / bits) for words, bits in _RAM_SHAPES)
