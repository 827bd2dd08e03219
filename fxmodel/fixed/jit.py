"""Compiles loops with Numba, and caches them where it can."""

import dis
import hashlib
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import EnumMeta
from functools import cache, update_wrapper
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import njit
from numba.core import event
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


class NotCachedError(Exception):
    """A loop would have to be compiled."""


@contextmanager
def from_cache_only() -> Iterator[None]:
    class Refusal(event.Listener):
        def on_start(self, _: event.Event) -> None:
            raise NotCachedError

        on_end = on_start

    with event.install_listener("numba:compile", Refusal()):
        yield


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
            used = _globals(value.__code__, value.__globals__)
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


def _globals(code: CodeType, scope: dict[str, Any]) -> Iterator[Any]:
    """The global values that `code` reads, through a module's name too."""
    value = None
    for step in dis.get_instructions(code):
        if step.opname == "LOAD_GLOBAL":
            value = scope.get(step.argval)
        elif step.opname in ("LOAD_ATTR", "LOAD_METHOD") and isinstance(value, ModuleType):
            value = None if _is_from_a_library(value) else getattr(value, step.argval)
        elif isinstance(step.argval, CodeType):
            yield from _globals(step.argval, scope)
        if value is not None and not isinstance(value, ModuleType):
            yield value
            value = None
