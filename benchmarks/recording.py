"""Times `fxmodel correct` beside a SciPy script that only mixes and decimates both bands."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # read when NumPy loads

import io
import sys
import time
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.signal import resample_poly

from fxmodel.cli.common import table
from fxmodel.cli.main import main as fxmodel

SAMPLES, DECIMATE, RATE_HZ, IF_HZ = 20_000_000, 4, 80e6, 17e6
TARGET = 2
_ROUNDS = 3


def record(path: Path) -> None:
    """Bursts under a blocker 10 dB stronger, with a mismatch and DC."""
    rng, count = np.random.default_rng(1), SAMPLES // 20
    wanted, blocker = (
        resample_poly(rng.normal(size=(count // 5, 2)) @ [1, 1j], 5, 1) for _ in range(2)
    )
    turn, on = _carrier(count), np.arange(count) % 8000 < 6000
    air = on * wanted * turn + 3 * blocker / turn + rng.normal(0, 0.05, (count, 2)) @ [1, 1j]
    adc = 1000 * (air + 0.05 * air.conj()) + 300
    np.tile(adc.view(float).round().astype("<i2"), SAMPLES // count).tofile(path)


def _carrier(count: int) -> np.ndarray:
    return np.exp(2j * np.pi * IF_HZ / RATE_HZ * np.arange(count))


def baseline(path: Path) -> None:
    adc, turn = np.fromfile(path, "<i2").astype(float).view(complex), _carrier(SAMPLES)
    for mixed in (turn.conj(), turn):
        resample_poly(adc * mixed, 1, DECIMATE)


def correct(path: Path, method: str) -> None:
    options = f"--rate {RATE_HZ} --if {IF_HZ} --decimate {DECIMATE} --method {method}"
    with redirect_stdout(io.StringIO()):
        if fxmodel(["correct", str(path), *options.split(), "--out", str(path.parent / method)]):
            sys.exit("fxmodel correct failed")


def seconds(job: Callable[[], None]) -> tuple[float, float]:
    """Of the processor, and of the clock."""
    processor, clock = time.process_time(), time.perf_counter()
    job()
    return time.process_time() - processor, time.perf_counter() - clock


def main() -> int:
    with TemporaryDirectory(prefix="fxmodel-") as scratch:
        record(path := Path(scratch, "long.cs16"))
        jobs = {"resample_poly": partial(baseline, path)}
        jobs |= {method: partial(correct, path, method) for method in ("blind", "weighted")}
        # The best of a few rounds, so neither side counts its imports or its compiling.
        best = np.min([[seconds(job) for job in jobs.values()] for _ in range(_ROUNDS)], axis=0)
    ratios = best[0, 0] / best[:, 0]
    rows = [
        [name, *(f"{x:.2f}" for x in (*taken, SAMPLES / taken[0] / 1e6, ratio))]
        for name, taken, ratio in zip(jobs, best, ratios, strict=True)
    ]
    print(table(["", "CPU (s)", "wall (s)", "MS/s", "times the baseline"], rows, left=1))
    return 0 if ratios[1:].min() >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
