"""The Python interface: complex samples in, corrected samples and estimates out."""

from fxmodel.api.model import Result
from fxmodel.api.receiver import Receiver
from fxmodel.api.stream import Stream, run_fixed, run_float

__all__ = ["Receiver", "Result", "Stream", "run_fixed", "run_float"]
