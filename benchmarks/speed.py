"""Times each implementation on one core, after checking that it gives the same integers."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # read when NumPy loads

import sys
import time
from collections.abc import Callable
from functools import partial
from unittest.mock import patch

import apytypes
import numpy as np

from benchmarks import float64, libraries
from fxmodel import Config, run_fixed
from fxmodel.cli.common import table
from fxmodel.design import design_for
from fxmodel.fixed import speed
from fxmodel.link.simulator import simulate
from fxmodel.words.arithmetic import Signal

CFG = Config()
DESIGN = design_for(CFG)
WORKLOADS = {"10,000 streams of 560": (10_000, 10), "one stream of 10^7": (1, 178_572)}
# How many times as fast as each the model must be.
TARGETS = {"float64": 0.5, "APyTypes": 3, "fxpmath": 100}
_SECONDS_EACH = 4
# fxpmath takes minutes and many gigabytes for a whole workload, so it is timed on this share.
_FXPMATH_SHARE = 50


def without_numba(d: Signal, g: Signal) -> Signal:
    with patch.object(speed, "LONG_INPUT", d.size + 1):
        return run_fixed(d, g).s_hat


RIVALS: dict[str, Callable[[Signal, Signal], Signal]] = {
    "fxmodel": lambda d, g: run_fixed(d, g).s_hat,
    "fxmodel without Numba": without_numba,
    "float64": partial(float64.correct, design=DESIGN),
    "APyTypes": partial(libraries.correct, libraries.APyTypes(), design=DESIGN),
    "fxpmath": partial(libraries.correct, libraries.Fxpmath(), design=DESIGN),
}


def nanoseconds_a_sample(name: str, d: Signal, g: Signal) -> float:
    """The best of as many runs as fit a few seconds."""
    if name == "fxpmath":
        d, g = _first_part(d), _first_part(g)
    expected = run_fixed(d, g).s_hat
    times: list[float] = []
    while sum(times) < _SECONDS_EACH:
        start = time.perf_counter()
        output = RIVALS[name](d, g)
        times.append(time.perf_counter() - start)
        allowed = 8 * DESIGN.formats.input.step if name == "float64" else 0
        if len(times) == 1 and not np.abs(output - expected).max() <= allowed:
            sys.exit(f"{name} does not give the model's output")
    return 1e9 * min(times) / d.size


def _first_part(signal: Signal) -> Signal:
    if len(signal) > 1:
        return signal[: len(signal) // _FXPMATH_SHARE]
    return signal[:, : signal.size // CFG.frame.length // _FXPMATH_SHARE * CFG.frame.length]


def main() -> int:
    apytypes.reset_thread_pool(1)
    rows, met = [], True
    for workload, (streams, frames) in WORKLOADS.items():
        received = simulate(CFG, streams, np.random.default_rng(1), frames)
        times = {name: nanoseconds_a_sample(name, received.d, received.g) for name in RIVALS}
        for name, taken in times.items():
            ratio = taken / times["fxmodel"]
            met &= ratio >= TARGETS.get(name, 0)
            rows.append([workload, name, f"{taken:.1f}", f"{ratio:.2f}", TARGETS.get(name, "")])
    print(
        table(["workload", "implementation", "ns a sample", "over fxmodel", "target"], rows, left=2)
    )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
