"""What each FPGA family offers, and what a design's share of it costs."""

from dataclasses import dataclass
from typing import NamedTuple

UP5K = {"cells": 5280, "dsp": 8, "bram": 30}

_RAMS_OF_18_KBIT = ((512, 36), (1024, 18), (2048, 9), (4096, 4), (8192, 2), (16384, 1))


class Area(NamedTuple):
    dsp: int
    lut: int
    ff: int
    bram: int


@dataclass(frozen=True)
class Family:
    name: str
    factor_bits: tuple[int, int]  # the most that one multiplier takes
    tile_bits: int  # a factor that is too wide gives up this many at a time
    lut_inputs: int
    packs: bool  # adders and registers go into the multipliers, and delays into LUTs
    ram_shapes: tuple[tuple[int, int], ...]  # depth and bits
    rom_bits_a_ram: int  # with more, a block RAM is chosen
    # Fitted to synthesis: LUTs for each bit.
    adder: float
    rounder: float
    selector: float
    # The logic that a small part has for each of its multipliers and RAMs.
    cells_a_multiplier: int
    cells_a_ram: int
    lut_ram_shapes: tuple[tuple[int, int], ...] = ()
    luts_a_lut_ram: int = 0
    lut_rams_a_ram: int = 0  # with more, a block RAM is chosen
    cells_a_register: float = 1  # less where a flip-flop can share its LUT's cell
    capacity: dict[str, int] | None = None  # where the family means one part

    @property
    def ram_kbit(self) -> int:
        depth, bits = self.ram_shapes[0]
        return depth * bits // 1024

    def cells(self, area: Area) -> int:
        return area.lut + round(area.ff * self.cells_a_register)

    def cost(self, area: Area) -> int:
        """In logic cells: a multiplier or a RAM weighs as the share of the part that it takes."""
        return self.cells(area) + area.dsp * self.cells_a_multiplier + area.bram * self.cells_a_ram

    def fits(self, area: Area) -> bool:
        used = area._asdict() | {"cells": self.cells(area)}
        return all(used[name] <= most for name, most in (self.capacity or {}).items())


FAMILIES = {
    "xc7": Family(
        "7-series", factor_bits=(25, 18), tile_bits=17, lut_inputs=6, packs=True,
        ram_shapes=_RAMS_OF_18_KBIT, rom_bits_a_ram=8256, adder=1.3, rounder=0.0, selector=0.3,
        cells_a_multiplier=231, cells_a_ram=208,  # an XC7A35T
        lut_ram_shapes=((32, 6), (64, 3)), luts_a_lut_ram=4, lut_rams_a_ram=16,
    ),
    "ecp5": Family(
        "ECP5", factor_bits=(19, 19), tile_bits=17, lut_inputs=4, packs=False,
        ram_shapes=_RAMS_OF_18_KBIT, rom_bits_a_ram=2048, adder=0.85, rounder=1.5, selector=1.15,
        cells_a_multiplier=867, cells_a_ram=434,  # an LFE5U-25F
        lut_ram_shapes=((16, 4),), luts_a_lut_ram=6, lut_rams_a_ram=32,
    ),
    "ice40": Family(
        "iCE40", factor_bits=(16, 16), tile_bits=16, lut_inputs=4, packs=False,
        ram_shapes=((256, 16), (512, 8), (1024, 4), (2048, 2)), rom_bits_a_ram=1024,
        adder=1.0, rounder=1.2, selector=1.0,
        cells_a_multiplier=UP5K["cells"] // UP5K["dsp"], cells_a_ram=UP5K["cells"] // UP5K["bram"],
        cells_a_register=0.5, capacity=UP5K,
    ),
}  # fmt: skip
