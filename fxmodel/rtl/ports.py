"""The ports of any Verilog or SystemVerilog module, read with slang."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pyslang import Bag, DiagnosticEngine, SourceManager
from pyslang.ast import Compilation, CompilationOptions, SymbolKind
from pyslang.parsing import PreprocessorOptions
from pyslang.syntax import SyntaxTree

from fxmodel.design.tops import TOPS
from fxmodel.errors import FxmodelError

_DIRECTIONS = {"In": "input", "Out": "output"}
_BUSES = {"s_axis": "axis", "m_axis": "axis", "s_axil": "aximm"}


class Port(NamedTuple):
    direction: str  # "input", "output" or "inout"
    name: str
    bits: int

    @property
    def bus(self) -> str:
        """Empty for a port that is no part of one."""
        return next((bus for bus in _BUSES if self.name.startswith(f"{bus}_")), "")

    @property
    def interface(self) -> str:
        """Vivado's name for this signal of its bus."""
        signal = self.name.removeprefix(f"{self.bus}_").upper()
        return f"xilinx.com:interface:{_BUSES[self.bus]}:1.0 {self.bus} {signal}"


def top_levels(sources: Mapping[str, str]) -> list[str]:
    return [f"fxmodel_{top}" for top in TOPS if f"fxmodel_{top}.sv" in sources]


def ports_of(
    top: str, sources: Mapping[str, str] | Sequence[Path], includes: Sequence[Path] = ()
) -> list[Port]:
    """With the module's default parameters. `sources` are files, or text by file name.

    Only the ports must be right: whether the rest compiles is for a simulator to say.
    """
    tree = _parsed(sources, includes)
    options = CompilationOptions()
    options.topModules = {top}
    compilation = Compilation(Bag([options]))
    compilation.addSyntaxTree(tree)

    def first_error(diagnostics: Any) -> str:
        errors = [each for each in diagnostics if each.isError()]
        return DiagnosticEngine.reportAll(tree.sourceManager, errors[:1]).strip()

    modules = sorted(each.name for each in compilation.getDefinitions())
    if top not in modules:
        others = f"they define {', '.join(modules)}" if modules else "they define none"
        raise FxmodelError(
            f"the sources have no module {top!r}: {first_error(tree.diagnostics) or others}"
        )
    instances = compilation.getRoot().topInstances
    if not instances:
        raise FxmodelError(f"{top} cannot be a top level: give each of its parameters a default")
    ports = []
    for port in instances[0].body.portList:
        if port.kind == SymbolKind.Port and port.type.isError:
            error = first_error(compilation.getAllDiagnostics())
            raise FxmodelError(f"cannot find the width of {top}'s port {port.name}: {error}")
        if port.kind != SymbolKind.Port or not port.type.isIntegral:
            raise FxmodelError(
                f"{top}'s port {port.name} is not a plain vector of bits: "
                "wrap the module in one whose ports are"
            )
        direction = _DIRECTIONS.get(port.direction.name, "inout")
        ports.append(Port(direction, port.name, port.type.bitWidth))
    return ports


def _parsed(sources: Mapping[str, str] | Sequence[Path], includes: Sequence[Path]) -> SyntaxTree:
    """As one unit, in which a macro reaches the files after it, as in the simulators."""
    manager, options = SourceManager(), PreprocessorOptions()
    if not isinstance(sources, Mapping):
        options.additionalIncludePaths = [*includes, *{path.parent: 0 for path in sources}]
        sources = {str(path): path.read_text("utf-8-sig", "replace") for path in sources}
    buffers = [manager.assignText(name, text) for name, text in sources.items()]
    return SyntaxTree.fromBuffers(buffers, manager, Bag([options]))
