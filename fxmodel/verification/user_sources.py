"""A user's HDL files: their language, their order, their ports, and how a simulator takes them."""

import codecs
import re
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pyslang import Bag, DiagnosticEngine, SourceManager
from pyslang.parsing import PreprocessorOptions
from pyslang.syntax import SyntaxKind, SyntaxTree

from fxmodel.errors import FxmodelError
from fxmodel.rtl.ports import Port, ports_of
from fxmodel.rtl.tools import run_tool, simulator_environment
from fxmodel.support.files import decode_text, read_text, write_files
from fxmodel.support.templating import render

_MAX_BYTES = 1 << 28
_VHDL = (".vhd", ".vhdl")
_VHDL_STANDARDS = ("--std=08", "--std=93c")
_GHDL = ("-frelaxed", "-fsynopsys")
_GHDL_SECONDS = 30
# Verilator calls these errors, though they are legal or harmless and Icarus takes them.
_VERILATOR = ("--no-public-flat-rw", "-Wno-BLKANDNBLK", "-Wno-ENUMVALUE")
_LIST_COMMENT = re.compile(r"(?<!\S)(#|//).*")
_SOCKET = "fxmodel_socket"
_AS_OLD_VERILOG = '`begin_keywords "1364-2005" {}\n`end_keywords\n'  # each line keeps its number


@dataclass(frozen=True)
class Module:
    top: str  # of the simulation
    ports: list[Port]
    signals: dict[str, str]  # each port's name there
    sources: list[str]  # in the order to compile them
    build_args: Sequence[str]
    test_args: Sequence[str] = ()
    plusargs: Sequence[str] = ()
    syntax_error: str | None = None  # by slang, which is stricter than the simulators


def listed_files(paths: Sequence[Path]) -> list[Path]:
    """A file whose name ends in .f lists others, one a line, as an export's files.f does."""
    files = []
    for path in paths:
        files += _listed_in(path) if path.suffix.lower() == ".f" else [path]
    if not files:
        raise FxmodelError("--sources names no file: give your module's")
    for path in files:
        read_text(path, "source", _MAX_BYTES)  # refuses what is not text
    return list(dict.fromkeys(path.resolve() for path in files))


def _listed_in(path: Path) -> list[Path]:
    lines = _LIST_COMMENT.sub("", read_text(path, "list of files")).splitlines()
    names = [name for line in lines if (name := line.strip().strip('"'))]
    if option := next((name for name in names if name[0] in "+-"), None):
        raise FxmodelError(
            f"{path} has the simulator option {option!r}: list only files, one a line. Included "
            "files are looked for beside the sources and in the current folder"
        )
    return [path.parent / name.replace("\\", "/") for name in names]


def simulator_for(files: Sequence[Path], chosen: str | None) -> str:
    languages = {path.suffix.lower() in _VHDL for path in files}
    if len(languages) > 1:
        raise FxmodelError("no simulator here mixes VHDL with Verilog: give --sources one language")
    is_vhdl = languages.pop()
    if chosen and (chosen == "ghdl") != is_vhdl:
        language, fix = ("VHDL", "ghdl") if is_vhdl else ("Verilog", "icarus or --sim verilator")
        raise FxmodelError(f"{chosen} cannot simulate {language}: use --sim {fix}")
    return chosen or ("ghdl" if is_vhdl else "verilator")


def read_module(top: str, files: Sequence[Path], simulator: str, folder: Path) -> Module:
    """It leaves in the build folder what the simulator will need there."""
    _copy_data(files, folder)
    includes = list(dict.fromkeys([*(path.parent for path in files), Path.cwd()]))
    files = [_readable(path, folder / f"source_{n}") for n, path in enumerate(files)]
    if simulator == "ghdl":
        return _vhdl(top, files, folder)
    return _verilog(top, files, includes, _VERILATOR if simulator == "verilator" else (), folder)


def _readable(path: Path, folder: Path) -> Path:
    """Some editors save UTF-16, or a byte order mark, which the simulators trip over."""
    raw = path.read_bytes()
    if not raw.startswith(codecs.BOM_UTF8) and b"\0" not in raw:
        return path
    return folder / write_files({path.name: decode_text(raw)}, folder)[0]


def _copy_data(files: Sequence[Path], folder: Path) -> None:
    """A ROM's file is named from where the user works, or from beside the source."""
    for path in files:
        for name in re.findall(r'"([\w. /-]{1,200}\.\w+)"', decode_text(path.read_bytes())):
            copy = (folder / name).resolve()
            found = [each for each in (Path(name), path.parent / name) if each.is_file()]
            if found and copy.is_relative_to(folder) and not copy.exists():
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(found[0], copy)


def _verilog(
    top: str, files: Sequence[Path], includes: list[Path], options: Sequence[str], folder: Path
) -> Module:
    preprocessing = PreprocessorOptions()
    preprocessing.additionalIncludePaths = includes

    def parsed(*paths: Path) -> SyntaxTree:
        return SyntaxTree.fromFiles([*map(str, paths)], SourceManager(), Bag([preprocessing]))

    def syntax_error(*paths: Path) -> str | None:
        tree = parsed(*paths)
        errors = [each for each in tree.diagnostics if each.isError()][:1]
        return DiagnosticEngine.reportAll(tree.sourceManager, errors).partition("\n")[0] or None

    trees = {path: parsed(path) for path in files}
    included = {
        Path(each.path).name for tree in trees.values() for each in tree.getIncludeDirectives()
    }
    ordered: list[Path] = []
    for path in _packages_first({path: trees[path] for path in files if path.name not in included}):
        # Words such as `bit` and `final` are names in Verilog.
        if path.suffix == ".v" and syntax_error(path) and syntax_error(*ordered, path):
            text = _AS_OLD_VERILOG.format(decode_text(path.read_bytes()))
            (copy,) = write_files({f"verilog_{len(ordered)}/{path.name}": text}, folder)
            path = path if syntax_error(*ordered, folder / copy) else folder / copy
        ordered.append(path)
    # As a top level, it could not share its name with a port, nor a port with a word of C++.
    ports = ports_of(top, ordered, includes)
    signals = {port.name: f"port_{n}" for n, port in enumerate(ports)}
    socket = render("socket.sv", socket=_SOCKET, top=top, ports=ports, signals=signals)
    sources = [*write_files({f"{_SOCKET}.sv": socket}, folder), *map(str, ordered)]
    options = [*options, *(f"-I{each}" for each in includes)]
    return Module(_SOCKET, ports, signals, sources, options, syntax_error=syntax_error(*ordered))


def _packages_first(trees: dict[Path, Any]) -> list[Path]:
    """A shell's *.sv is in the order of the alphabet, but a simulator reads each file once."""

    def has_module(path: Path) -> bool:
        return any(each.kind == SyntaxKind.ModuleDeclaration for each in trees[path].root.members)

    return sorted(trees, key=has_module)


def _vhdl(top: str, files: Sequence[Path], folder: Path) -> Module:
    if not re.fullmatch(r"[A-Za-z]\w*", top):
        raise FxmodelError(f"--top {top!r:.60} is not the name of a VHDL entity")
    env, sources, errors = simulator_environment("ghdl"), [*map(str, files)], []
    for standard in _VHDL_STANDARDS:
        options = (standard, *_GHDL)
        for step in (
            ("-i", *options, *sources),
            ("-m", *options, top),
            (
                "-r",
                *options,
                top,
                "--stop-time=0ns",
                "--disp-tree=port",
                "--vcd=ports.txt",
                "--unbuffered",
            ),
        ):
            done, output = run_tool(["ghdl", *step], folder, env, _GHDL_SECONDS)
            if not done and "[port " not in output:  # it may trip over inputs that nothing drives
                lines = [line for line in output.splitlines() if not line.startswith("analyze")]
                errors.append(next((each for each in lines if _is_error(each)), output.strip()))
                break
        else:
            ports = _vhdl_ports(output, (folder / "ports.txt").read_text("latin-1"), top.lower())
            quiet = ["--ieee-asserts=disable"]  # numeric_std warns of each X while valid is low
            signals = {port.name: port.name for port in ports}
            return Module(top.lower(), ports, signals, sources, options, options, quiet)
    raise FxmodelError(f"GHDL cannot build {top}: {errors[0]}")


def _is_error(line: str) -> bool:
    return bool(re.search(r":\d+:\d+:|ghdl[\w-]*:", line)) and not re.search(":warning|:note", line)


def _vhdl_ports(tree: str, waveform: str, top: str) -> list[Port]:
    """GHDL's tree of the design has the directions, and its waveform's header the widths."""
    own_scope = waveform.partition(f"\n$scope module {top} $end\n")[2].partition("$scope")[0]
    widths = re.findall(r"^\$var reg (\d+) \S+ (.+?)(?:\[-?\d+:-?\d+\])? \$end$", own_scope, re.M)
    bits = {name: int(width) for width, name in widths}
    directions = {"in": "input", "out": "output", "buffer": "output"}
    return [
        Port(directions.get(mode, "inout"), name, bits.get(name, 0))
        for name, mode in re.findall(r"^[+`]-(.+) \[port (\w+)\]$", tree, re.M)
    ]
