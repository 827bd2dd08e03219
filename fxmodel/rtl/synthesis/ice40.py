"""Logic cells and timing on a Lattice iCE40UP5K."""

from fxmodel.area.families import UP5K
from fxmodel.rtl.synthesis.routing import NETLIST, Report, Routing
from fxmodel.rtl.synthesis.yowasp import run_yowasp

TOOL = "nextpnr-ice40"
_USUAL_MHZ = 24  # half of the part's own oscillator


def place_and_route(area: Report, routing: Routing) -> Report:
    """`cells` counts packed logic cells. A design that does not fit has no Fmax."""
    _keep_only_clock_ports(area["top"], routing)
    common = ["--up5k", "--package", "sg48", "-q", "--json", NETLIST]
    run_yowasp(TOOL, [*common, "--pack-only", "--report", "packed.json"], routing.folder)
    cells = routing.read("packed.json")["utilization"]["ICESTORM_LC"]["used"]
    used = {"cells": cells, "dsp": area["dsp"], "bram": area["bram"]}
    excess = {name: [count, UP5K[name]] for name, count in used.items() if count > UP5K[name]}
    report = {"device": "iCE40UP5K", "cells": cells, "cell_types": area["cells"], "excess": excess}
    if excess or not routing.seeds:
        return report | {"fmax_mhz": None}
    common += ["--freq", str(routing.clock_mhz or _USUAL_MHZ), "--timing-allow-fail"]
    return report | routing.timing(TOOL, common)


def _keep_only_clock_ports(top: str, routing: Routing) -> None:
    """The part has fewer pins than a top level has ports, and no out-of-context mode."""
    netlist = routing.read(NETLIST)
    module = netlist["modules"][top]
    module["ports"] = {name: port for name, port in module["ports"].items() if name.endswith("clk")}
    routing.replace_netlist(netlist)
