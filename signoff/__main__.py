"""Runs the sign-off and writes its report. Run again, it does only what is left or has changed."""

import sys
from argparse import ArgumentParser
from functools import partial
from importlib import import_module
from pathlib import Path

from fxmodel import Config, FxmodelError, load_config
from fxmodel.design.summary import summarise
from fxmodel.rtl.tools import SIMULATORS, run_tool, simulator_environment, tool_environment
from fxmodel.support.files import output_folder, write_files
from signoff.cache import ROOT, Cache, files_digest, model_digest
from signoff.common import Finding

PARTS = ("ranges", "proofs", "sweeps", "mutation", "coverage", "soak", "configurations")


def main(arguments: list[str] | None = None) -> int:
    parser = ArgumentParser(prog="python -m signoff", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--config", type=Path, help="the core to sign off (default: the paper's)")
    parser.add_argument("--out", type=Path, default=Path("build/signoff"))
    args = parser.parse_args(arguments)
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()!r}: choose from {', '.join(PARTS)}")
    cfg = load_config(args.config) if args.config else Config()
    title = f"Sign-off of core {summarise(cfg)['identifier']} at {_commit()}"
    for simulator in SIMULATORS:
        simulator_environment(simulator)

    # The report holds every part that has run on these very sources, in this run or an earlier one.
    cache = Cache(args.out / "cache")
    state = cfg, model_digest(), files_digest("hdl/**/*", "cocotb_tests/*", "signoff/**/*")
    findings = {part: Finding(*kept) for part in PARTS if (kept := cache.get((part, state)))}
    for part in args.parts or PARTS:
        with output_folder(args.out) as folder:
            run = partial(import_module(f"signoff.{part}").run, cfg, cache)
            findings[part] = cache.finding((part, state), run)
            write_files({"report.md": _report(title, findings)}, folder)
        print(f"{_verdict(findings[part])} {part}: {findings[part].summary}", flush=True)
    print(f"Report: {args.out / 'report.md'}")
    return 0 if all(findings[part].passed for part in args.parts or PARTS) else 1


def _commit() -> str:
    command = ["sh", "-c", "git describe --always --dirty=' with changes'"]
    found, name = run_tool(command, ROOT, tool_environment())
    return f"commit {name.strip()}" if found else "no commit"


def _verdict(finding: Finding) -> str:
    return "PASS" if finding.passed else "FAIL"


def _report(title: str, findings: dict[str, Finding]) -> str:
    lines = [f"# {title}", "", "| Part | Verdict | Result |", "|---|---|---|"]
    for part in PARTS:
        found = findings.get(part)
        lines.append(
            f"| {part} | {f'{_verdict(found)} | {found.summary}' if found else 'not run |'} |"
        )
    for part in PARTS:
        if part in findings and findings[part].details:
            lines += ["", f"## {part.capitalize()}", "", *findings[part].details]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    try:
        sys.exit(main())
    except FxmodelError as error:
        print(f"signoff: error: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        print("signoff: stopped. The same command resumes it.", file=sys.stderr)
        sys.exit(130)
