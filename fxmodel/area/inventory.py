"""Counts what a design is built from, and prices it for an FPGA family as Yosys maps it."""

from fxmodel.area.families import FAMILIES, Area
from fxmodel.design.schedule import Schedule, shares

_WIDE_RAM_DEPTH = 2048
_SHORTEST_SHIFT_REGISTER = 3
_FEWEST_RAM_BITS = 64  # where there is no LUT RAM, a smaller memory is made of flip-flops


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

    @property
    def packs(self) -> bool:
        return self.family.packs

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
        family, rams = self.family, _cells(depth, bits, self.family.ram_shapes)
        if not family.lut_ram_shapes:
            if depth * bits > rams * _FEWEST_RAM_BITS:
                self.rams += rams
            else:
                self.add(selectors=bits * (depth - 1), registers=bits * (depth + 1))
            return
        lut_rams = _cells(depth, bits, family.lut_ram_shapes)
        if lut_rams > rams * family.lut_rams_a_ram:
            self.rams += rams
            return
        self.luts += lut_rams * family.luts_a_lut_ram
        self.add(selectors=bits * (shares(depth, family.lut_ram_shapes[-1][0]) - 1), registers=bits)

    def rom(self, depth: int, bits: int) -> None:
        rams = _cells(depth, bits, self.family.ram_shapes)
        if depth * bits > rams * self.family.rom_bits_a_ram:
            self.rams += rams
        else:
            self.luts += bits * shares(depth, 1 << self.family.lut_inputs)
            self.registers += bits

    def queue(self, depth: int, bits: int) -> None:
        pointer, deepest = depth.bit_length(), self.family.ram_shapes[-1][0]
        if _WIDE_RAM_DEPTH < depth <= deepest:  # in columns as deep as the queue
            self.rams += shares(bits, deepest // depth)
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
        tiles = self._tiles(wide, 0) * self._tiles(narrow, 1)
        self.multipliers += plan.multipliers * tiles
        if self.family.packs:  # but not the adder that joins the tiles of a sum
            self.add(adders=plan.paths * sum_bits * (tiles - 1))
        else:
            totals = plan.multipliers - plan.paths * (plan.steps == 1)
            self.add(
                adders=plan.multipliers * sum_bits * tiles,
                selectors=plan.multipliers * sum_bits * (plan.steps > 1),
                registers=plan.multipliers * (wide + narrow + sum_bits) + totals * sum_bits,
            )
        for _ in range(plan.paths):
            for link in range(plan.links):
                self.selectors += (wide + narrow) * (plan.slots - 1) // 2
                self.delay(wide + narrow, max((plan.slots > 1) + link * plan.steps - 1, 0))
            if accumulates:
                self.add(adders=sum_bits, registers=plan.turns * sum_bits)
            self.add(0, narrowed_to, narrowed_to, (plan.turns + 1) * narrowed_to)

    def _tiles(self, bits: int, factor: int) -> int:
        return 1 + max(shares(bits - self.family.factor_bits[factor], self.family.tile_bits), 0)


def _cells(depth: int, bits: int, shapes: tuple[tuple[int, int], ...]) -> int:
    return min(shares(depth, words) * shares(bits, width) for words, width in shapes)
