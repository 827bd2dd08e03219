"""Finds the files that some top levels need, by elaborating them with slang."""

from collections.abc import Iterable, Mapping
from typing import Any, cast

from pyslang import Bag, SourceManager
from pyslang.ast import Compilation, CompilationOptions, SymbolKind
from pyslang.syntax import CompilationUnitSyntax, SyntaxKind, SyntaxTree


def needed_files(tops: Iterable[str], sources: Mapping[str, str]) -> set[str]:
    """Of `sources`, which are text by file name. Errors in them are left for a simulator to name.

    Yosys also elaborates each module that it reads with its default parameters, so the modules
    that those defaults name are needed too.
    """
    manager = SourceManager()
    trees = {
        name: SyntaxTree.fromBuffer(manager.assignText(name, text), manager)
        for name, text in sources.items()
    }
    needed: set[str] = set()
    found = set(tops)
    while fresh := found - needed:
        needed |= fresh
        options = CompilationOptions()
        options.topModules = fresh
        compilation = Compilation(Bag([options]))
        for tree in trees.values():
            compilation.addSyntaxTree(tree)
        _collect(compilation.getRoot().topInstances, found)
    # A file without a module, such as a package, may be needed by any other.
    return {name for name, tree in trees.items() if not (own := _modules(tree)) or own & needed}


def _collect(scope: Any, modules: set[str]) -> None:
    for member in scope:
        if member.kind == SymbolKind.Instance:
            modules.add(member.definition.name)
            _collect(member.body, modules)
        elif member.kind in (SymbolKind.GenerateBlockArray, SymbolKind.InstanceArray) or (
            member.kind == SymbolKind.GenerateBlock and not member.isUninstantiated
        ):
            _collect(member, modules)


def _modules(tree: SyntaxTree) -> set[str]:
    return {
        member.header.name.valueText
        for member in cast(CompilationUnitSyntax, tree.root).members
        if member.kind == SyntaxKind.ModuleDeclaration
    }
