"""Decides when the compiled loops of the `fast` extra are worth loading."""

from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

# Importing Numba takes as long as NumPy needs for a few million samples.
LONG_INPUT = 1 << 20


def compiled_loops(samples: int, module: str = "fxmodel.blocks.compiled") -> ModuleType | None:
    if samples < LONG_INPUT or find_spec("numba") is None:
        return None
    return import_module(module)
