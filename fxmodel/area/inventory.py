"""Counts what a design is built from, and prices it for an FPGA family as Yosys maps it."""

from dataclasses import dataclass
from typing import NamedTuple

from fxmodel.design.schedule import Schedule, shares

# An LFE5U-25F has this many LUTs for each of its multipliers and RAMs.
_LUTS_A_MULTIPLIER = 867
_LUTS_A_RAM = 434
_RAM_SHAPES = ((512, 36), (1024, 18), (2048, 9), (4096, 4), (8192, 2), (16384, 1))
_WIDE_RAM_DEPTH = 2048
_SHORTEST_SHIFT_REGISTER = 3


class Area(NamedTuple):
    dsp: int
    lut: int
    ff: int
    bram: int

    @property
    def cost(self) -> int:
        """In logic cells: a multiplier or a RAM weighs as the share of the device that it takes."""
        return self.lut + self.ff + self.dsp * _LUTS_A_MULTIPLIER + self.bram * _LUTS_A_RAM


@dataclass(frozen=True)
class Family:
    name: str
    factor_bits: tuple[int, int]  # the most that one multiplier takes
    lut_inputs: int
    packs: bool  # adders and registers go into the multipliers, and delays into LUTs
    lut_ram_shapes: tuple[tuple[int, int], ...]
    luts_a_lut_ram: int
    lut_rams_a_ram: int  # with more, or with more bits of ROM, a block RAM is chosen
    rom_bits_a_ram: int
    # Fitted to synthesis: LUTs for each bit.
    adder: float
    rounder: float
    selector: float


FAMILIES = {
    "xc7": Family("7-series", (25, 18), 6, True, ((32, 6), (64, 3)), 4, 16, 8256, 1.3, 0.0, 0.3),
    "ecp5": Family("ECP5", (19, 19), 4, False, ((16, 4),), 6, 32, 2048, 0.85, 1.5, 1.15),
}


class Inventory:
    """The counts are in bits. A selector chooses one of two."""

    def __init__(self, target: str) -> None:
        self.family = FAMILIES[target]
        self.adders = self.rounders = self.selectors = self.registers = 0
        self.luts = self.multipliers = self.rams = 0

    @property
    def area(self) -> Area:
        family = self.family
        logic = (
            self.adders * family.adder
            + self.rounders * family.rounder
            + self.selectors * family.selector
        )
        return Area(self.multipliers, self.luts + round(logic), self.registers, self.rams)

    def add(
        self, adders: int = 0, rounders: int = 0, selectors: int = 0, registers: int = 0
    ) -> None:
        self.adders += adders
        self.rounders += rounders
        self.selectors += selectors
        self.registers += registers

    def delay(self, bits: int, cycles: int) -> None:
        if self.family.packs and cycles >= _SHORTEST_SHIFT_REGISTER:
            self.luts += bits * shares(cycles, 32)
        else:
            self.registers += bits * cycles

    def memory(self, depth: int, bits: int) -> None:
        """With one port to write, and one to read into a register."""
        family, rams = self.family, _cells(depth, bits, _RAM_SHAPES)
        lut_rams = _cells(depth, bits, family.lut_ram_shapes)
        if lut_rams > rams * family.lut_rams_a_ram:
            self.rams += rams
            return
        self.luts += lut_rams * family.luts_a_lut_ram
        self.add(selectors=bits * (shares(depth, family.lut_ram_shapes[-1][0]) - 1), registers=bits)

    def rom(self, depth: int, bits: int) -> None:
        rams = _cells(depth, bits, _RAM_SHAPES)
        if depth * bits > rams * self.family.rom_bits_a_ram:
            self.rams += rams
        else:
            self.luts += bits * shares(depth, 1 << self.family.lut_inputs)
            self.registers += bits

    def queue(self, depth: int, bits: int) -> None:
        pointer = depth.bit_length()
        if _WIDE_RAM_DEPTH < depth <= _RAM_SHAPES[-1][0]:  # in columns as deep as the queue
            self.rams += shares(bits, _RAM_SHAPES[-1][0] // depth)
        else:
            self.memory(depth, bits)
        self.add(adders=2 * pointer, rounders=2 * pointer, registers=bits + 2 * pointer + 3)

    def products(
        self,
        plan: Schedule,
        factors: tuple[int, int],
        sum_bits: int,
        narrowed_to: int = 0,
        accumulates: bool = False,
    ) -> None:
        """One `fxmodel_products`. `narrowed_to` is the width of a result that is rounded."""
        wide, narrow = sorted(factors, reverse=True)
        tiles = _tiles(wide, self.family.factor_bits[0]) * _tiles(
            narrow, self.family.factor_bits[1]
        )
        self.multipliers += plan.multipliers * tiles
        if self.family.packs:  # but not the adder that joins the tiles of a sum
            self.add(adders=plan.lanes * sum_bits * (tiles - 1))
        else:
            totals = plan.multipliers - plan.lanes * (plan.steps == 1)
            self.add(
                adders=plan.multipliers * sum_bits * tiles,
                selectors=plan.multipliers * sum_bits * (plan.steps > 1),
                registers=plan.multipliers * (wide + narrow + sum_bits) + totals * sum_bits,
            )
        for _ in range(plan.lanes):
            for link in range(plan.links):
                self.selectors += (wide + narrow) * (plan.slots - 1) // 2
                self.delay(wide + narrow, max((plan.slots > 1) + link * plan.steps - 1, 0))
            if accumulates:
                self.add(adders=sum_bits, registers=plan.turns * sum_bits)
            self.add(0, narrowed_to, narrowed_to, (plan.turns + 1) * narrowed_to)


def _tiles(bits: int, most: int) -> int:
    """A factor that is too wide gives up 17 bits at a time."""
    return 1 + max(shares(bits - most, 17), 0)


def _cells(depth: int, bits: int, shapes: tuple[tuple[int, int], ...]) -> int:
    return min(shares(depth, words) * shares(bits, width) for words, width in shapes)
