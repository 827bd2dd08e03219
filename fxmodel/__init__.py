"""A verified I/Q-imbalance core for low-IF receivers, with its bit-true model.

The names below and `fxmodel.testbench` are the whole public interface; other modules may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fxmodel.errors import FxmodelError

if TYPE_CHECKING:
    from fxmodel.api import Receiver, Result, Stream, run_fixed, run_float
    from fxmodel.config import Config
    from fxmodel.design.config_file import load_config

__all__ = [
    "Config",
    "FxmodelError",
    "Receiver",
    "Result",
    "Stream",
    "load_config",
    "run_fixed",
    "run_float",
]

_HOMES = {"Config": "config", "load_config": "design.config_file"}


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command starts without NumPy."""
    if name == "testbench":
        return import_module("fxmodel.testbench")
    if name not in __all__:
        raise AttributeError(f"module 'fxmodel' has no attribute {name!r}")
    return getattr(import_module(f"fxmodel.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
