"""Runs the sign-off and writes its report."""

import sys
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path

from fxmodel import Config, FxmodelError, load_config
from fxmodel.design.summary import summarise
from fxmodel.rtl.tools import SIMULATORS, simulator_environment
from fxmodel.support.files import output_folder, write_files
from signoff.common import Finding

PARTS = ("proofs", "sweeps", "ranges", "mutation", "coverage", "soak", "configurations")


def main() -> int:
    parser = ArgumentParser(prog="python -m signoff", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--config", type=Path, help="the core to sign off (default: the paper's)")
    parser.add_argument("--out", type=Path, default=Path("build/signoff"))
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()!r}: choose from {', '.join(PARTS)}")
    cfg = load_config(args.config) if args.config else Config()
    identifier = summarise(cfg)["identifier"]
    for simulator in SIMULATORS:
        simulator_environment(simulator)

    findings: dict[str, Finding] = {}
    with output_folder(args.out) as folder:
        for part in args.parts or PARTS:
            finding = findings[part] = import_module(f"signoff.{part}").run(cfg)
            print(f"{_verdict(finding)} {part}: {finding.summary}", flush=True)
        write_files({"report.md": _report(identifier, findings)}, folder)
    print(f"Report: {args.out / 'report.md'}")
    return 0 if all(finding.passed for finding in findings.values()) else 1


def _verdict(finding: Finding) -> str:
    return "PASS" if finding.passed else "FAIL"


def _report(identifier: str, findings: dict[str, Finding]) -> str:
    lines = [f"# Sign-off of core {identifier}", "", "| Part | Verdict | Result |", "|---|---|---|"]
    for part in PARTS:
        found = findings.get(part)
        lines.append(
            f"| {part} | {f'{_verdict(found)} | {found.summary}' if found else 'not run |'} |"
        )
    for part, finding in findings.items():
        if finding.details:
            lines += ["", f"## {part.capitalize()}", "", *finding.details]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    try:
        sys.exit(main())
    except FxmodelError as error:
        print(f"signoff: error: {error}", file=sys.stderr)
        sys.exit(2)
