"""Area from Yosys, and ECP5 timing from nextpnr."""

import json
import re
import shutil
import statistics
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fxmodel.config import Config
from fxmodel.design.tops import top_level
from fxmodel.errors import FxmodelError
from fxmodel.rtl.sources import rtl_sources
from fxmodel.rtl.tools import first_error, run_tool, tool_environment
from fxmodel.support.files import write_files

TARGET_MHZ = 120
# nextpnr's option, then multipliers, 18-kbit RAMs and LUTs.
_ECP5_DEVICES = {
    "LFE5U-25F": ("--25k", 28, 56, 24_288),
    "LFE5U-45F": ("--45k", 72, 108, 43_848),
    "LFE5U-85F": ("--85k", 156, 208, 83_640),
}
_HARD_BLOCKS = ("MULT18X18D", "DP16KD", "PDPW16KD")
_XC7 = "synth_xilinx -family xc7 -noiopad -noclkbuf -flatten -top {top}"
_COMMANDS = {
    # Yosys 0.71 narrows a product by a constant but not its register, then packs that into the DSP
    # block and loses its top bits. A second `wreduce` narrows the register first.
    "xc7": f"{_XC7} -run :map_dsp; opt_clean; wreduce; opt_clean; {_XC7} -run map_dsp:",
    "ecp5": "synth_ecp5 -top {top} -json netlist.json",
}
# What each cell takes of each resource. LUTs used as memory, shifters or inverters count too.
_CELL_COSTS = {
    r"LUT[1-6]|INV|SRL16E|SRLC32E|RAM(32|64)X1S": ("lut", 1),
    r"CCU2C|RAM(32|64)X1D|RAM128X1S": ("lut", 2),
    r"RAM(32|64)M|RAM128X1D|RAM256X1S": ("lut", 4),
    r"TRELLIS_DPR16X4": ("lut", 6),
    r"FD[CPRS]E|TRELLIS_FF": ("ff", 1),
    r"DSP48E1|MULT18X18D": ("dsp", 1),
    r"RAMB18E1|DP16KD|PDPW16KD": ("bram", 1),
    r"RAMB36E1": ("bram", 2),
}


def synthesise(
    cfg: Config,
    target: str,
    top: str | None = None,
    seeds: Sequence[int] = (1, 2, 3),
    keep_in: Path | None = None,
    jobs: int | None = None,
) -> dict[str, Any]:
    """Area, and on ECP5 the median Fmax over `seeds`, of which `jobs` are routed at a time.

    `bram` counts 18-kbit blocks.
    """
    top = top or top_level(cfg)
    with TemporaryDirectory(prefix="fxmodel-") as scratch:
        folder = Path(scratch)
        report = {"target": target, "top": top} | _yosys(cfg, target, top, folder)
        if target == "ecp5" and seeds:
            report |= _place_and_route(report, seeds, folder, jobs)
        if keep_in:
            for path in (*folder.glob("*.log"), *folder.glob("netlist.v")):
                shutil.copy(path, keep_in)
    return report


def require_tool(tool: str) -> None:
    if not shutil.which(f"yowasp-{tool}", path=tool_environment()["PATH"]):
        raise FxmodelError(
            f"{tool} is not installed: run `pip install '.[synth]'` in the fxmodel folder"
        )


def run_yowasp(tool: str, arguments: Sequence[str], folder: Path) -> str:
    """The tools see only the folder that they run in, so every path must be relative."""
    require_tool(tool)
    succeeded, log = run_tool([f"yowasp-{tool}", *arguments], folder, tool_environment())
    if not succeeded:
        raise FxmodelError(f"{tool} failed: {first_error(log)}")
    return log


def _yosys(cfg: Config, target: str, top: str, folder: Path) -> dict[str, Any]:
    sources = write_files(rtl_sources(cfg), folder)
    script = [f"read_verilog -sv -defer {' '.join(sources)}", _COMMANDS[target].format(top=top)]
    script.append("tee -q -o cells.json stat -json")
    if target == "xc7":
        script.append("splitnets; opt_clean -purge; write_verilog -noattr netlist.v")
    run_yowasp("yosys", ["-q", "-l", "yosys.log", "-p", "; ".join(script)], folder)
    cells = json.loads((folder / "cells.json").read_text())["design"]["num_cells_by_type"]
    used = Counter(dict.fromkeys(("dsp", "lut", "ff", "bram"), 0))
    for cell, count in cells.items():
        for pattern, (resource, each) in _CELL_COSTS.items():
            used[resource] += count * each * bool(re.fullmatch(pattern, cell))
    return {**used, "cells": cells}


def _place_and_route(
    area: dict[str, Any], seeds: Sequence[int], folder: Path, jobs: int | None
) -> dict[str, Any]:
    fitting = [
        (name, option)
        for name, (option, dsp, bram, lut) in _ECP5_DEVICES.items()
        if area["dsp"] <= dsp and area["bram"] <= bram and area["lut"] <= 0.9 * lut
    ]
    if not fitting:
        raise FxmodelError(
            f"no ECP5 holds {area['dsp']} multipliers, {area['bram']} RAMs and {area['lut']} LUTs: "
            'set downconverter.stages = "auto", raise hardware.clocks_per_sample, or lower '
            "training.max_rows or the widths"
        )
    device, option = fitting[0]

    common = [option, "--package", "CABGA381", "--speed", "6", "--out-of-context", "-q"]
    common += ["--json", "netlist.json", "--freq", str(TARGET_MHZ), "--timing-allow-fail"]
    _fix_hard_blocks(common, folder)

    def route(seed: int) -> tuple[float, dict[str, Any]]:
        arguments = [*common, "--tmg-ripup", "--seed", str(seed), "--report", f"{seed}.json"]
        run_yowasp("nextpnr-ecp5", [*arguments, "-l", f"nextpnr-{seed}.log"], folder)
        report = json.loads((folder / f"{seed}.json").read_text())
        return round(min(clock["achieved"] for clock in report["fmax"].values()), 1), report

    with ThreadPoolExecutor(jobs) as pool:
        runs = list(pool.map(route, seeds))
    fmax = statistics.median_low(mhz for mhz, _ in runs)
    return {
        "device": f"{device}, speed 6",
        "fmax_mhz": fmax,
        "fmax_mhz_by_seed": [mhz for mhz, _ in runs],
        "critical_path": _critical_path(dict(runs)[fmax]),
    }


def _fix_hard_blocks(arguments: Sequence[str], folder: Path) -> None:
    """Hold each multiplier and RAM of the netlist where a first placement puts it.

    nextpnr moves them to their rows last, and can leave their registers half a chip away. Once
    they are fixed, the registers gather round them.
    """
    first = [*arguments, "--no-tmdriv", "--no-route", "--write", "placed.json"]
    run_yowasp("nextpnr-ecp5", first, folder)
    (placed,) = json.loads((folder / "placed.json").read_text())["modules"].values()
    netlist = json.loads((folder / "netlist.json").read_text())
    for module in netlist["modules"].values():
        for name, cell in module["cells"].items():
            if cell["type"] in _HARD_BLOCKS:
                cell["attributes"]["BEL"] = placed["cells"][name]["attributes"]["NEXTPNR_BEL"]
    (folder / "netlist.json").write_text(json.dumps(netlist))


def _critical_path(report: dict[str, Any]) -> dict[str, Any]:
    clocked = (path for path in report["critical_paths"] if path["from"] == path["to"] != "<async>")
    steps = next(clocked)["path"]
    routing = sum(step["delay"] for step in steps if step["type"] == "routing")
    return {
        "from": steps[0]["to"]["cell"],
        "to": steps[-1]["to"]["cell"],
        "logic_ns": round(sum(step["delay"] for step in steps) - routing, 2),
        "routing_ns": round(routing, 2),
    }
