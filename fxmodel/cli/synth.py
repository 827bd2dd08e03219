import sys
from argparse import Namespace
from collections.abc import Iterator

from fxmodel.area.families import FAMILIES
from fxmodel.cli.common import Outcome, configuration, save_report
from fxmodel.design.rate import rate_warning
from fxmodel.design.tops import top_level
from fxmodel.rtl.synthesis import FLOWS, needed_mhz, synthesise
from fxmodel.rtl.synthesis.routing import Report
from fxmodel.rtl.synthesis.yowasp import require_tool
from fxmodel.support.files import output_folder

_RESOURCES = {"cells": "logic cells", "dsp": "multipliers", "bram": "RAMs"}


def run(args: Namespace) -> Outcome:
    cfg = configuration(args)
    top = top_level(cfg, args.top)
    for tool in filter(None, ("yosys", FLOWS[args.target].router)):
        require_tool(tool)
    with output_folder(args.out, args.force) as folder:
        print(f"Synthesising {top}; this can take minutes...", file=sys.stderr)
        (folder / args.target).mkdir()
        report = synthesise(cfg, args.target, top, keep_in=folder / args.target)
        warnings = (rate_warning(cfg), _too_large(report), _too_slow(report, needed_mhz(cfg, top)))
        report["warnings"] = [each for each in warnings if each]
        save_report(report, folder / args.target / "report.json")
    lines = [*_described(report), *report["warnings"], f"Logs: {args.out / args.target}"]
    return Outcome(report, "\n".join(lines), passed=not report.get("excess"))


def _described(report: Report) -> Iterator[str]:
    family = FAMILIES[report["target"]]
    yield (
        "{top} on {target}: {dsp} multipliers, {lut:,} LUTs, {ff:,} flip-flops, "
        "{bram} RAMs of {kbit} kbit.".format(**report, kbit=family.ram_kbit)
    )
    if family.capacity:
        share = report["cells"] / family.capacity["cells"]
        yield f"Packed: {report['cells']:,} logic cells, {share:.0%} of an {report['device']}."
    if report.get("fmax_mhz"):
        yield "Fmax on {device}: {fmax_mhz} MHz, the median of {fmax_mhz_by_seed}.".format(**report)
        yield (
            "Critical path: {logic_ns} ns of logic and {routing_ns} ns of routing,\n"
            "  from {from}\n  to   {to}".format(**report["critical_path"])
        )


def _too_large(report: Report) -> str | None:
    if not (excess := report.get("excess")):
        return None
    needs = (f"{used:,} {_RESOURCES[name]} of {most:,}" for name, (used, most) in excess.items())
    return (
        f"It does not fit, so it was not routed: it needs {' and '.join(needs)}. Raise "
        f"hardware.clocks_per_sample, or trim the widths with `fxmodel explore --target "
        f"{report['target']}`."
    )


def _too_slow(report: Report, clock_mhz: float | None) -> str | None:
    if not (clock_mhz and report.get("fmax_mhz") and report["fmax_mhz"] < clock_mhz):
        return None
    return (
        f"The configured rate needs a clock of {clock_mhz:g} MHz, which it does not reach: lower "
        "hardware.clocks_per_sample, or choose a faster part."
    )
