"""Compiles loops with Numba, and caches them where it can."""

import hashlib
import sys
from collections.abc import Callable, Iterator
from enum import EnumMeta
from functools import cache, update_wrapper
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import njit
from numba.extending import register_jitable

Function = Callable[..., Any]

_LIBRARIES = {"numba", "numpy", *sys.stdlib_module_names}
_OPTIONS = {"error_model": "numpy"}  # a check for division by zero would stop vectorising


def compiled(loop: Function) -> Function:
    """Compile `loop` at its first call, and with it every plain function that it reaches."""

    @cache
    def dispatcher() -> Function:
        functions: list[Function] = []
        digest = hashlib.sha256("\n".join(_facts(loop, functions)).encode()).hexdigest()
        for function in functions[1:]:
            _register(function)
        # Numba's cache watches the loop's own file alone, so the name must cover all the rest.
        loop.__qualname__ += f"_{digest[:16]}"
        try:
            return njit(cache=True, nogil=True, **_OPTIONS)(loop)
        except RuntimeError:  # no cache folder is writable, so every run compiles
            return njit(nogil=True, **_OPTIONS)(loop)

    return update_wrapper(lambda *arguments: dispatcher()(*arguments), loop)


@cache
def _register(function: Function) -> None:
    register_jitable(**_OPTIONS)(function)


def _facts(value: Any, functions: list[Function]) -> Iterator[str]:
    """All that Numba freezes into machine code for `value`. `functions` gains those on the way."""
    if _is_from_a_library(value):
        yield value.__name__
    elif isinstance(value, FunctionType):
        yield value.__name__
        if value not in functions:
            functions.append(value)
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            used = _looked_up(_names(value.__code__), value.__globals__)
            yield from _facts((value.__code__, value.__defaults__, *cells, *used), functions)
    elif isinstance(value, CodeType):
        yield from _facts((value.co_code, value.co_names, value.co_consts), functions)
    elif isinstance(value, tuple):
        yield f"{len(value)} {getattr(value, '_fields', '')}"
        for item in value:
            yield from _facts(item, functions)
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {value.tobytes().hex()}"
    elif isinstance(value, EnumMeta):
        yield repr(value.__members__)
    elif isinstance(value, type):  # a named tuple
        yield f"{getattr(value, '_fields', '')} {getattr(value, '_field_defaults', '')}"
    else:
        yield repr(value)


def _is_from_a_library(value: Any) -> bool:
    if isinstance(value, ModuleType):
        return value.__name__.partition(".")[0] in _LIBRARIES
    home = getattr(value, "__module__", None) or ""
    return hasattr(value, "__name__") and home.partition(".")[0] in _LIBRARIES


def _names(code: CodeType) -> list[str]:
    inner = (each for each in code.co_consts if isinstance(each, CodeType))
    return [*code.co_names, *(name for each in inner for name in _names(each))]


def _looked_up(names: list[str], scope: dict[str, Any]) -> Iterator[Any]:
    """What those names mean in `scope`, and in the modules that they lead to."""
    for name in filter(scope.__contains__, names):
        if isinstance(value := scope[name], ModuleType) and not _is_from_a_library(value):
            yield from _looked_up([each for each in names if each != name], vars(value))
        else:
            yield value
