"""Timing on the smallest Lattice ECP5 that holds the design."""

from collections.abc import Sequence

from fxmodel.errors import FxmodelError
from fxmodel.rtl.synthesis.routing import NETLIST, Report, Routing
from fxmodel.rtl.synthesis.yowasp import run_yowasp

TOOL = "nextpnr-ecp5"
TARGET_MHZ = 120
# nextpnr's option, then multipliers, 18-kbit RAMs and LUTs.
_DEVICES = {
    "LFE5U-25F": ("--25k", 28, 56, 24_288),
    "LFE5U-45F": ("--45k", 72, 108, 43_848),
    "LFE5U-85F": ("--85k", 156, 208, 83_640),
}
_HARD_BLOCKS = ("MULT18X18D", "DP16KD", "PDPW16KD")


def place_and_route(area: Report, routing: Routing) -> Report:
    if not routing.seeds:
        return {}
    fitting = [
        (name, option)
        for name, (option, dsp, bram, lut) in _DEVICES.items()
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
    common += ["--json", NETLIST, "--freq", str(TARGET_MHZ), "--timing-allow-fail"]
    _fix_hard_blocks(common, routing)
    timing = routing.timing(TOOL, [*common, "--tmg-ripup"], retry_under_mhz=TARGET_MHZ)
    return {"device": f"{device}, speed 6"} | timing


def _fix_hard_blocks(arguments: Sequence[str], routing: Routing) -> None:
    """Hold each multiplier and RAM of the netlist where a first placement puts it.

    nextpnr moves them to their rows last, and can leave their registers half a chip away. Once
    they are fixed, the registers gather round them.
    """
    first = [*arguments, "--no-tmdriv", "--no-route", "--write", "placed.json"]
    run_yowasp(TOOL, first, routing.folder)
    (placed,) = routing.read("placed.json")["modules"].values()
    netlist = routing.read(NETLIST)
    for module in netlist["modules"].values():
        for name, cell in module["cells"].items():
            if cell["type"] in _HARD_BLOCKS:
                cell["attributes"]["BEL"] = placed["cells"][name]["attributes"]["NEXTPNR_BEL"]
    routing.replace_netlist(netlist)
