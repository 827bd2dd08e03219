import sys
from argparse import Namespace

from fxmodel.cli.common import Outcome, configuration, save_report
from fxmodel.design.rate import rate_warning
from fxmodel.design.tops import top_level
from fxmodel.rtl.synthesis import require_tool, synthesise
from fxmodel.support.files import output_folder


def run(args: Namespace) -> Outcome:
    cfg = configuration(args)
    top = top_level(cfg, args.top)
    require_tool("yosys")
    with output_folder(args.out, args.force) as folder:
        print(f"Synthesising {top}; this can take minutes...", file=sys.stderr)
        (folder / args.target).mkdir()
        report = synthesise(cfg, args.target, top, keep_in=folder / args.target)
        report["warnings"] = [warning] if (warning := rate_warning(cfg)) else []
        save_report(report, folder / args.target / "report.json")
    lines = [
        "{top} on {target}: {dsp} multipliers, {lut:,} LUTs, {ff:,} flip-flops, "
        "{bram} RAMs of 18 kbit.".format(**report)
    ]
    if "fmax_mhz" in report:
        lines += [
            "Fmax on {device}: {fmax_mhz} MHz, the median of {fmax_mhz_by_seed}.".format(**report),
            "Critical path: {logic_ns} ns of logic and {routing_ns} ns of routing,\n"
            "  from {from}\n  to   {to}".format(**report["critical_path"]),
        ]
    lines += report["warnings"]
    return Outcome(report, "\n".join([*lines, f"Logs: {args.out / args.target}"]))
