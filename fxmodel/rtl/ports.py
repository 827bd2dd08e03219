"""The ports of a configuration's top levels, with literal widths."""

import re
from typing import NamedTuple

_TOPS = ("core", "core_axil", "receiver", "receiver_axil")
_PORT = re.compile(r"^ *(input|output) +wire +(?:\[ *(.*?):0\])? *(\w+)", re.M)
_TOP_BIT = re.compile(r"(?:(\d+)\*)?fxmodel_pkg::(\w+)-1")
_BUSES = {"s_axis": "axis", "m_axis": "axis", "s_axil": "aximm"}


class Port(NamedTuple):
    direction: str
    name: str
    bits: int

    @property
    def bus(self) -> str:
        """Empty for a port that is no part of one."""
        return next((bus for bus in _BUSES if self.name.startswith(f"{bus}_")), "")

    @property
    def interface(self) -> str:
        """Vivado's name for this signal of its bus."""
        signal = self.name.removeprefix(f"{self.bus}_").upper()
        return f"xilinx.com:interface:{_BUSES[self.bus]}:1.0 {self.bus} {signal}"


def top_levels(sources: dict[str, str]) -> list[str]:
    return [f"fxmodel_{top}" for top in _TOPS if f"fxmodel_{top}.sv" in sources]


def ports_of(top: str, sources: dict[str, str]) -> list[Port]:
    constants = dict(re.findall(r"localparam int (\w+) = (\d+);", sources["fxmodel_pkg.sv"]))

    def bits(top_bit: str) -> int:
        if found := _TOP_BIT.fullmatch(top_bit):
            return int(found[1] or 1) * int(constants[found[2]])
        return int(top_bit or 0) + 1

    return [
        Port(direction, name, bits(top_bit))
        for direction, top_bit, name in _PORT.findall(sources[f"{top}.sv"])
    ]
