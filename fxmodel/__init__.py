"""A verified I/Q-imbalance core for low-IF receivers, with its bit-true model.

The names below are the whole public Python interface; submodules may change.
"""

from fxmodel.api import Result, Stream, run_fixed, run_float
from fxmodel.config import Config
from fxmodel.config_file import load_config
from fxmodel.errors import FxmodelError

__all__ = ["Config", "FxmodelError", "Result", "Stream", "load_config", "run_fixed", "run_float"]
