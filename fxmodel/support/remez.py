"""SciPy's exchange algorithm, without the second that importing all of scipy.signal takes."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType

import numpy as np
from numpy.typing import NDArray

_BAND_PASS, _ITERATIONS = 1, 25  # as scipy.signal.remez calls it


def remez(
    length: int, edges: Sequence[float], gains: Sequence[float], grid_density: int
) -> NDArray[np.float64]:
    """Edges are in cycles a sample. ValueError if it does not converge."""
    with suppress(ImportError, AttributeError, TypeError):  # a later SciPy may move or change it
        bands = np.array(edges, float), np.array(gains, float), np.ones(len(gains))
        return np.asarray(
            _extension()._remez(length, *bands, _BAND_PASS, 1.0, _ITERATIONS, grid_density)
        )
    import scipy.signal

    return np.asarray(scipy.signal.remez(length, edges, gains, fs=1, grid_density=grid_density))


@cache
def _extension() -> ModuleType:
    scipy = find_spec("scipy")
    folder = Path((scipy and scipy.origin) or "").with_name("signal")
    spec = PathFinder.find_spec("scipy.signal._sigtools", [str(folder)])
    if not (spec and spec.loader):
        raise ImportError
    spec.loader.exec_module(module := module_from_spec(spec))
    return module
