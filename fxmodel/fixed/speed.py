"""Decides when the compiled loops of the `fast` extra are worth loading."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

# Importing Numba takes as long as NumPy needs for a few million samples.
LONG_INPUT = 1 << 20

_expected = ContextVar("expected", default=0)


@contextmanager
def expecting(samples: int) -> Iterator[None]:
    """Judge by the length of a whole stream, and not of the chunks that it comes in."""
    token = _expected.set(samples)
    try:
        yield
    finally:
        _expected.reset(token)


def compiled_loops(samples: int, module: str = "fxmodel.fixed.compiled") -> ModuleType | None:
    if max(samples, _expected.get()) < LONG_INPUT or find_spec("numba") is None:
        return None
    return import_module(module)
