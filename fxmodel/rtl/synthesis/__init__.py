"""Area from Yosys, and timing from nextpnr."""

import json
import re
import shutil
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from fxmodel.config import Config
from fxmodel.design.tops import top_level
from fxmodel.rtl.sources import rtl_sources
from fxmodel.rtl.synthesis import ecp5, ice40
from fxmodel.rtl.synthesis.routing import NETLIST, Report, Routing
from fxmodel.rtl.synthesis.yowasp import run_yowasp
from fxmodel.support.files import write_files


class Flow(NamedTuple):
    script: str  # for Yosys
    router: str | None = None
    place_and_route: Callable[[Report, Routing], Report] | None = None


_XC7 = "synth_xilinx -family xc7 -noiopad -noclkbuf -flatten -top {top}"
_TO_SIMULATE = "splitnets; opt_clean -purge; write_verilog -noattr netlist.v"
FLOWS = {
    # Yosys 0.71 narrows a product by a constant but not its register, then packs that into the DSP
    # block and loses its top bits. A second `wreduce` narrows the register first.
    "xc7": Flow(
        f"{_XC7} -run :map_dsp; opt_clean; wreduce; opt_clean; {_XC7} -run map_dsp:; {_TO_SIMULATE}"
    ),
    "ecp5": Flow(f"synth_ecp5 -top {{top}} -json {NETLIST}", ecp5.TOOL, ecp5.place_and_route),
    "ice40": Flow(
        f"synth_ice40 -device u -dsp -top {{top}} -json {NETLIST}; {_TO_SIMULATE}",
        ice40.TOOL,
        ice40.place_and_route,
    ),
}
# What each cell takes of each resource. LUTs used as memory, shifters or inverters count too.
_CELL_COSTS = {
    r"(SB_)?LUT[1-6]|INV|SRL16E|SRLC32E|RAM(32|64)X1S": ("lut", 1),
    r"CCU2C|RAM(32|64)X1D|RAM128X1S": ("lut", 2),
    r"RAM(32|64)M|RAM128X1D|RAM256X1S": ("lut", 4),
    r"TRELLIS_DPR16X4": ("lut", 6),
    r"FD[CPRS]E|TRELLIS_FF|SB_DFF\w*": ("ff", 1),
    r"DSP48E1|MULT18X18D|SB_MAC16": ("dsp", 1),
    r"RAMB18E1|DP16KD|PDPW16KD|SB_RAM40_4K\w*": ("bram", 1),
    r"RAMB36E1": ("bram", 2),
}


def synthesise(
    cfg: Config,
    target: str,
    top: str | None = None,
    seeds: Sequence[int] = (1, 2, 3),
    keep_in: Path | None = None,
    jobs: int | None = None,
) -> Report:
    """Area, and where there is a router the median Fmax of `seeds`, `jobs` of them at a time."""
    top, flow = top or top_level(cfg), FLOWS[target]
    with TemporaryDirectory(prefix="fxmodel-") as scratch:
        folder = Path(scratch)
        report = {"target": target, "top": top} | _yosys(cfg, flow.script.format(top=top), folder)
        if flow.place_and_route:
            routing = Routing(folder, seeds, jobs, needed_mhz(cfg, top))
            report |= flow.place_and_route(report, routing)
        if keep_in:
            for path in (*folder.glob("*.log"), *folder.glob("netlist.v")):
                shutil.copy(path, keep_in)
    return report


def needed_mhz(cfg: Config, top: str) -> float | None:
    """The clock at which a receiver takes its ADC's rate."""
    rate_hz = cfg.downconverter.rate_hz
    return rate_hz * cfg.hardware.clocks_per_sample / 1e6 if rate_hz and "receiver" in top else None


def _yosys(cfg: Config, commands: str, folder: Path) -> Report:
    sources = " ".join(write_files(rtl_sources(cfg), folder))
    script = f"read_verilog -sv -defer {sources}; {commands}; tee -q -o cells.json stat -json"
    run_yowasp("yosys", ["-q", "-l", "yosys.log", "-p", script], folder)
    cells = json.loads((folder / "cells.json").read_text())["design"]["num_cells_by_type"]
    used = Counter(dict.fromkeys(("dsp", "lut", "ff", "bram"), 0))
    for cell, count in cells.items():
        for pattern, (resource, each) in _CELL_COSTS.items():
            used[resource] += count * each * bool(re.fullmatch(pattern, cell))
    return {**used, "cells": cells}
