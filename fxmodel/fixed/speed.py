"""Decides when the compiled loops of the `fast` extra are worth loading."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

import numpy as np

# Importing Numba takes as long as NumPy needs for a few million samples.
LONG_INPUT = 1 << 20

_expected = ContextVar("expected", default=0)

_imported = cache(import_module)


@contextmanager
def expecting(samples: int) -> Iterator[None]:
    """Judge by the length of a whole stream, and not of the chunks that it comes in."""
    token = _expected.set(max(samples, _expected.get()))
    try:
        yield
    finally:
        _expected.reset(token)


def compiled_loops(samples: int, module: str = "fxmodel.fixed.compiled") -> ModuleType | None:
    if max(samples, _expected.get()) < LONG_INPUT or not has_numba():
        return None
    return _imported(module)


@cache
def has_numba() -> bool:
    return find_spec("numba") is not None


def keep_freed_memory() -> None:
    """Once glibc has freed a block this large, it stops paging each chunk's arrays in afresh."""
    np.empty(30 << 20, np.uint8)
