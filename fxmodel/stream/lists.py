"""Runs a loop that is written for Numba's arrays at a fair speed without Numba."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fxmodel.words.arithmetic import Array


def columns(like: Array, *values: Array) -> Array:
    """Each event's values side by side, in the type and for the (streams, events) of `like`."""
    table = np.empty((*like.shape, len(values)), like.dtype)
    for n, column in enumerate(values):
        table[..., n] = column
    return table


def in_lists(loop: Callable[..., None]) -> Callable[..., None]:
    """`loop` fills its arguments in place. Python reads lists several times faster than arrays."""

    def run(*arguments: Any) -> None:
        lists = [each.tolist() if isinstance(each, np.ndarray) else each for each in arguments]
        loop(*lists)
        for argument, filled in zip(arguments, lists, strict=True):
            if isinstance(argument, np.ndarray) and argument.size:
                argument[...] = filled

    return run
