"""The simulations that may kill a mutant."""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, cast

from fxmodel.rtl.sources import TESTBENCH, rtl_sources
from fxmodel.rtl.tools import run_tool, tool_environment
from fxmodel.support.files import write_files
from fxmodel.vectors.store import VectorSet, make_vectors, write_vectors
from fxmodel.verification.verify import Options, blocks_of, verify
from signoff import shapes
from signoff.cache import Cache, digest, files_digest, model_digest
from signoff.common import RTL, reached_from
from signoff.modes import MODES

Outcome = Literal["did not compile", "same code", "passed", "failed"]

_TIMEOUT = 900
_SCRATCH = TemporaryDirectory(prefix="fxmodel-")
_SHARED_BY_TESTS = ("cocotb_tests/[!t]*.py", "hdl/registers/*.rdl")


@dataclass(frozen=True)
class Trial:
    """One block's cocotb tests or, if `plain`, a top level in the plain testbench."""

    mode: str
    block: str
    plain: bool = False

    def __str__(self) -> str:
        return f"{'the testbench on ' if self.plain else 'test_'}{self.block} ({self.mode})"

    @cached_property
    def sources(self) -> dict[str, str]:
        return reached_from([f"fxmodel_{self.block}"], _sources(self.mode))

    def outcome(self, changed: dict[str, str], results: Cache) -> Outcome:
        """With these files in place of the real ones."""
        tests = files_digest(f"cocotb_tests/test_{self.block}.py", *_SHARED_BY_TESTS)
        bench = TESTBENCH.read_text() if self.plain else (tests, model_digest())
        inputs = self, self.sources | changed, bench, _vectors(self.mode)[2]
        return self._kept(inputs, changed, results)

    def _kept(self, inputs: object, changed: dict[str, str], results: Cache) -> Outcome:
        if (outcome := results.get(inputs)) is None:
            with TemporaryDirectory(prefix="fxmodel-") as scratch:
                outcome = self._run(changed, Path(scratch))
            results.put(inputs, outcome)
        return cast(Outcome, outcome)

    def _run(self, changed: dict[str, str], folder: Path) -> Outcome:
        code = self.compiled(changed, folder)
        if code is None:
            return "did not compile"
        if changed and code == _faultless_code(self):
            return "same code"
        vectors, stored, _ = _vectors(self.mode)
        if self.plain:
            command = ["vvp", "-n", "a.out", f"+vectors={stored}"]
            passed = "PASS" in run_tool(command, folder, tool_environment(), _TIMEOUT)[1]
        else:
            write_files({path.name: path.read_text() for path in RTL} | changed, folder / "hdl")
            options = Options(
                folder / "hdl", blocks=(self.block,), stop_at_first_failure=True, timeout=_TIMEOUT
            )
            passed = verify(vectors, "icarus", options).passed
        return "passed" if passed else "failed"

    def compiled(self, changed: dict[str, str], folder: Path) -> str | None:
        """A digest of the code that Icarus writes to a.out. None if it refuses the sources."""
        top, sources = f"fxmodel_{self.block}", self.sources | changed
        options = ["-s", top]
        if self.plain:
            sources[TESTBENCH.name] = TESTBENCH.read_text()
            options = ["-s", TESTBENCH.stem, f"-DTOP={top}"]
            options += ["-DTOP_IS_CORE"] * (self.block == "core")
        command = ["iverilog", "-g2012", *options, *write_files(sources, folder)]
        if not run_tool(command, folder, tool_environment(), _TIMEOUT)[0]:
            return None
        # Labels are addresses in the compiler. A declaration's sign only tells how to print it.
        labels: dict[str, int] = {}
        code = re.sub(
            r"0x[0-9a-f]+",
            lambda label: str(labels.setdefault(label[0], len(labels))),
            (folder / "a.out").read_text(),
        )
        return digest(re.sub(r"(\.net|\.var|\.array)/s", r"\1", code))


class Shapes(Trial):
    """The shared multipliers alone, in many shapes."""

    def outcome(self, changed: dict[str, str], results: Cache) -> Outcome:
        tests = files_digest(
            "signoff/shapes.py", "cocotb_tests/test_products.py", *_SHARED_BY_TESTS
        )
        return self._kept((self, self.sources | changed, tests, model_digest()), changed, results)

    def _run(self, changed: dict[str, str], folder: Path) -> Outcome:
        if self.compiled(changed, folder) is None:
            return "did not compile"
        return "failed" if shapes.failure(self.sources | changed, folder, _TIMEOUT) else "passed"


@cache
def trials() -> list[Trial]:
    found: list[Trial] = [Shapes("subspace", "products")]
    for mode, cfg in MODES.items():
        _vectors(mode)  # before any thread needs them
        blocks = blocks_of(cfg)
        found += [Trial(mode, top, plain=True) for top in ("core", "receiver") if top in blocks]
        found += [Trial(mode, block) for block in blocks]
    return found


@cache
def _faultless_code(trial: Trial) -> str | None:
    with TemporaryDirectory(prefix="fxmodel-") as scratch:
        return trial.compiled({}, Path(scratch))


@cache
def _sources(mode: str) -> dict[str, str]:
    return rtl_sources(MODES[mode])


@cache
def _vectors(mode: str) -> tuple[VectorSet, Path, str]:
    """The set, where it is stored, and its digest."""
    vectors, folder = make_vectors(MODES[mode], 1), Path(_SCRATCH.name, mode)
    write_vectors(vectors, folder)
    return vectors, folder, digest((folder / "manifest.json").read_text())
