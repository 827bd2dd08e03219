"""Holds the RTL to the simulators' lint, to IEEE 1800, and to what the vendors' tools read.

python -m signoff.lint [CONFIG ...]
"""

import os
import re
import shlex
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pyslang import DiagnosticSeverity
from pyslang.analysis import AnalysisManager
from pyslang.driver import Driver
from pyslang.syntax import SyntaxKind, SyntaxTree

from fxmodel import Config, load_config
from fxmodel.rtl.ports import top_levels
from fxmodel.rtl.sources import HDL, rtl_sources
from fxmodel.rtl.tools import first_error, run_tool, simulator_environment
from fxmodel.support.files import write_files

_GENERATES = (SyntaxKind.IfGenerate, SyntaxKind.LoopGenerate, SyntaxKind.CaseGenerate)
_UNNAMED = (SyntaxKind.WildcardPortConnection, SyntaxKind.OrderedPortConnection)
_LISTS = (SyntaxKind.AnsiPortList, SyntaxKind.ParameterPortList)


def lint(cfg: Config, hdl: Path = HDL) -> list[str]:
    """Every complaint about any of the configuration's top levels."""
    sources = rtl_sources(cfg, hdl)
    tops = top_levels(sources)
    found = [each for name, text in sources.items() for each in unportable(name, text)]
    with TemporaryDirectory(prefix="fxmodel-") as scratch:
        files = [Path(scratch, name) for name in write_files(sources, Path(scratch))]
        found += slang_complaints(files, tops)
        found += [each for top in tops for each in _verilator_complaints(files, top)]
        if shutil.which("iverilog"):
            command = ["iverilog", "-g2012", "-t", "null", *(f"-s{top}" for top in tops), *sources]
            found += run_tool(command, Path(scratch), os.environ)[1].splitlines()
    return list(dict.fromkeys(found))


def slang_complaints(files: list[Path], tops: list[str]) -> list[str]:
    """The errors and warnings of `slang`, as its command line has them by default."""
    driver = Driver()
    driver.addStandardArgs()
    driver.parseCommandLine(shlex.join(["slang", *(f"--top={t}" for t in tops), *map(str, files)]))
    if not (driver.processOptions() and driver.parseAllSources()):
        return ["slang cannot read the sources"]
    compilation, analysis = driver.createCompilation(), AnalysisManager()
    diagnostics = list(compilation.getAllDiagnostics())
    compilation.freeze()
    analysis.analyze(compilation)
    engine, places = driver.diagEngine, driver.sourceManager
    return [
        f"{Path(places.getFileName(each.location)).name}:{places.getLineNumber(each.location)}: "
        f"{engine.formatMessage(each)}"
        for each in (*diagnostics, *analysis.getDiagnostics())
        if engine.getSeverity(each.code, each.location) != DiagnosticSeverity.Ignored
    ]


def unportable(name: str, text: str) -> list[str]:
    """Legal SystemVerilog that Quartus Lite refuses, or that Synplify builds wrongly."""
    tree, found = SyntaxTree.fromText(text), []

    def check(node: Any) -> None:
        for advice in _advice(node):
            found.append(
                f"{name}:{tree.sourceManager.getLineNumber(node.sourceRange.start)}: {advice}"
            )

    kinds = (*_GENERATES, SyntaxKind.InitialBlock, SyntaxKind.ParameterDeclaration)
    tree.root.visit(lookup_table=dict.fromkeys((*kinds, SyntaxKind.DataDeclaration), check))
    return found


def unexplained(name: str, text: str) -> list[str]:
    """Ports and parameters with no comment on their line, and connections with no name."""
    tree, lines, found = SyntaxTree.fromText(text), text.splitlines(), []

    def check(node: Any) -> None:
        line = tree.sourceManager.getLineNumber(node.sourceRange.end)
        if node.kind in _UNNAMED:
            found.append(f"{name}:{line}: name each connection")
        elif node.parent.kind in _LISTS and "//" not in lines[line - 1]:
            found.append(f"{name}:{line}: say in a comment what this is")

    kinds = (*_UNNAMED, SyntaxKind.ImplicitAnsiPort, SyntaxKind.ParameterDeclaration)
    tree.root.visit(lookup_table=dict.fromkeys(kinds, check))
    return found


def _advice(node: Any) -> Iterator[str]:
    if node.kind == SyntaxKind.InitialBlock:
        yield "Synplify ignores `initial`: use a reset, or a clocked `case` for a ROM"
    elif node.kind == SyntaxKind.DataDeclaration:
        if any(getattr(each, "initializer", None) for each in node.declarators):
            yield "Synplify ignores a variable's initial value: use a reset"
    elif node.kind == SyntaxKind.ParameterDeclaration:
        if node.parent.kind == SyntaxKind.ParameterPortList and _says(node.keyword, "localparam"):
            yield "Quartus Lite refuses `localparam` in a parameter list: use `parameter`"
    else:
        yield from _generate_advice(node)


def _generate_advice(node: Any) -> Iterator[str]:
    outer = node
    while outer and outer.kind != SyntaxKind.GenerateRegion:
        outer = outer.parent
    if not outer:
        yield "Quartus Lite needs `generate` and `endgenerate` around this"
    if node.kind == SyntaxKind.CaseGenerate:
        blocks = [item.clause for item in node.items]
    elif node.kind == SyntaxKind.IfGenerate:
        other = node.elseClause and node.elseClause.clause
        blocks = [node.block, *([other] if other and other.kind != SyntaxKind.IfGenerate else [])]
    else:
        blocks = [node.block]
        if _says(node.genvar, "genvar"):
            yield "Quartus Lite needs the `genvar` declared before its loop"
        if node.iterationExpr.kind != SyntaxKind.AssignmentExpression:
            yield "Quartus Lite needs a generate loop to step as `n = n + 1`"
    if not all(block.kind == SyntaxKind.GenerateBlock and block.beginName for block in blocks):
        yield "Quartus Lite needs a name on each generate block"


def _says(token: Any, word: str) -> bool:
    return bool(token) and token.valueText == word


def _verilator_complaints(files: list[Path], top: str) -> list[str]:
    command = ["verilator", "--lint-only", "-Wall", "--top-module", top]
    clean, log = run_tool(
        [*command, *(path.name for path in files)],
        files[0].parent,
        simulator_environment("verilator"),
    )
    return [] if clean else re.findall("^%Warning.*", log, re.M) or [first_error(log)]


if __name__ == "__main__":
    configurations = [load_config(path) for path in sys.argv[1:]] or [Config()]
    complaints = dict.fromkeys(each for cfg in configurations for each in lint(cfg))
    print("\n".join(complaints) or "No complaint.")
    sys.exit(bool(complaints))
