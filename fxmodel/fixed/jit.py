"""Compiles loops with Numba, and caches them where it can."""

import inspect
import zlib
from collections.abc import Callable
from functools import cache
from typing import Any

from numba import njit
from numba.extending import register_jitable

Function = Callable[..., Any]

_register = cache(register_jitable)


def compiler(*shared: Function, **options: Any) -> Callable[[Function], Function]:
    """A decorator for loops that call the plain functions `shared`. `options` go to Numba."""
    digest = zlib.crc32("".join(inspect.getsource(_register(each)) for each in shared).encode())

    def compiled(loop: Function) -> Function:
        # Numba's cache watches the loop's file alone, so the name must change when `shared` does.
        loop.__qualname__ += f"_{digest:x}"
        try:
            return njit(cache=True, **options)(loop)
        except RuntimeError:  # no cache folder is writable, so every run compiles
            return njit(**options)(loop)

    return compiled
