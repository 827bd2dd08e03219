"""The cache of compiled loops follows all that a loop uses, and nothing else."""

import sys
from types import ModuleType

import pytest
from numba.core import caching, event

from fxmodel.fixed.jit import NotCachedError, compiled, from_cache_only

SHARED = """
import numpy as np
DIRECT, DEEP, ATTRIBUTE, UNUSED = 1, 20, 300, 7
TABLE = np.zeros(2000, np.int64)
TABLE[1000] = 4000
def inner(x): return x + DEEP
def outer(x, default=50000): return inner(x) + default + TABLE[1000]
"""
LOOP = """
import shared
from shared import DIRECT, outer
from fxmodel.fixed.jit import compiled
@compiled
def loop(x): return later(x) + shared.ATTRIBUTE
def later(x): return outer(x) + DIRECT
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """The loop's result and whether it was compiled, with both modules loaded afresh."""
    path = tmp_path / "loop.py"
    path.write_text(LOOP)

    def run(shared):
        modules = {name: ModuleType(name) for name in ("shared", "loop")}
        for name, module in modules.items():
            monkeypatch.setitem(sys.modules, name, module)
        exec(shared, vars(modules["shared"]))
        exec(compile(LOOP, path, "exec"), vars(modules["loop"]))
        with event.install_recorder("numba:compile") as compiles:
            return modules["loop"].loop(0), bool(compiles.buffer)

    return run


@pytest.mark.slow
def test_a_change_in_what_a_loop_uses_recompiles_it_and_no_other_does(run):
    with pytest.raises(NotCachedError), from_cache_only():
        run(SHARED)
    assert run(SHARED) == (54321, True)
    assert run("# moved down\n" + SHARED.replace(", 7", ", 8")) == (54321, False)
    planted = {
        ("= 1,", "= 2,"): 54322,
        (" 20,", " 30,"): 54331,
        ("300", "400"): 54421,
        ("4000", "5000"): 55321,
        ("50000", "60000"): 64321,
        ("x + DEEP", "x - DEEP"): 54281,
    }
    for change, result in planted.items():
        assert run(SHARED.replace(*change)) == (result, True)


def test_loops_compile_with_nowhere_to_cache_them(monkeypatch):
    def ensure_cache_path(_):
        raise PermissionError

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", ensure_cache_path)
    assert compiled(lambda value: 2 * value)(21) == 42
