"""What the tests found, gathered from the files that they leave."""

import json
import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from fxmodel.verification.mismatch import summarise_errors

FINDINGS = "findings.jsonl"
_BARE_ASSERTION = re.compile(r"assert\b|$")
_QUOTED_ASSERTION = re.compile(r'File "[^"]*?(\w+\.py)", line (\d+).*\n\s*(assert .*)')


@dataclass(frozen=True)
class Verdict:
    simulator: str
    built: bool
    tests: int = 0
    failures: dict[str, str] = field(default_factory=dict)
    first_mismatch: dict[str, Any] | None = None
    error: dict[str, Any] | None = None  # of the outputs against the model's, in steps
    sir_db: dict[str, float] | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        return self.tests > 0 and not self.failures


def record(kind: str, finding: Any) -> None:
    """For a test to call, in the build folder."""
    with Path(FINDINGS).open("a", encoding="utf-8") as findings:
        findings.write(json.dumps([kind, finding]) + "\n")


def merge_results(folder: Path, modules: list[str]) -> None:
    """One results.xml for all the workers, in the order of `modules`."""
    suites: list[ElementTree.Element] = []
    for path in folder.glob("results-*.xml"):
        try:
            suites += ElementTree.parse(path).getroot()
        except ElementTree.ParseError:
            continue  # its worker was stopped, which fails the run
    merged = ElementTree.Element("testsuites")
    places = {name: place for place, name in enumerate(modules)}
    merged.extend(sorted(suites, key=lambda suite: places.get(suite.get("name", ""), 0)))
    ElementTree.ElementTree(merged).write(folder / "results.xml", encoding="utf-8")


def read_verdict(simulator: str, folder: Path, crash: str | None) -> Verdict:
    cases = ElementTree.parse(folder / "results.xml").iter("testcase")
    ran = [case for case in cases if case.find("skipped") is None]
    failures = {
        f"{case.get('classname', '').rpartition('.')[2]}.{case.get('name')}": _cause(failure)
        for case in ran
        for failure in (*case.iter("failure"), *case.iter("error"))
    }
    if not failures and (crash or not ran):
        failures["simulation"] = crash or "no test ran"
    elif not failures and len([*folder.glob("results-*")]) < len([*folder.glob("worker-*")]):
        failures["simulation"] = "the simulator ended before its tests did"

    path = folder / FINDINGS
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    found: dict[str, list[Any]] = {"mismatch": [], "errors": [], "sir": [], "note": []}
    for kind, finding in map(json.loads, lines):
        found[kind].append(finding)
    # Workers write in any order, and the failures are in the order of the tests.
    causes = list(failures.values())
    named = [(causes.index(text), wrong) for text, wrong in found["mismatch"] if text in causes]
    errors = sum((Counter(dict(each)) for each in found["errors"]), Counter())
    return Verdict(
        simulator,
        built=True,
        tests=len(ran),
        failures=failures,
        first_mismatch=min(named, key=lambda each: each[0])[1] if named else None,
        error=summarise_errors(errors) if errors else None,
        sir_db=max(found["sir"], key=lambda sir: sir["loss"], default=None),
        notes=list(dict.fromkeys(found["note"])),
    )


def _cause(failure: ElementTree.Element) -> str:
    """An assertion with no message is quoted, since its values alone would say nothing."""
    message = (failure.get("message") or "").partition("\n")[0]
    if not _BARE_ASSERTION.match(message):
        return message
    if quoted := _QUOTED_ASSERTION.findall(failure.text or ""):
        return "{}, line {}: `{}` does not hold".format(*quoted[-1])
    return failure.get("type") or "failed"
