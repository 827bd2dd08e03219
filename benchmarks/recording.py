"""Times `stream` and `correct` as whole processes beside the baseline, and a Receiver in chunks."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # read when NumPy loads

import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
from scipy.signal import resample_poly

from benchmarks import baseline
from benchmarks.process import FXMODEL, Cost, cost
from fxmodel import Config, Receiver
from fxmodel.cli.common import table
from fxmodel.design.config_file import config_text

CFG = Config().replace(
    estimator={"method": "weighted"},
    downconverter={
        "rate_hz": baseline.RATE_HZ, "if_hz": baseline.IF_HZ, "decimate": baseline.DECIMATE,
        "dc_block": True, "stages": "auto",
    },
)  # fmt: skip
ESTIMATORS: dict[str, dict[str, object]] = {
    "weighted": {},
    "tracking": {"track": True},
    "blind": {"method": "blind"},
}
CHUNKS = (4096, 65_536, 1_000_000)
_PIECE = 1_000_000
_ROUNDS = 3


class Job(NamedTuple):
    command: str
    samples: int
    target: float  # times the baseline
    estimators: tuple[str, ...]


JOBS = (
    Job("stream", 100 * _PIECE, 6, ("weighted", "tracking")),
    Job("correct", 20 * _PIECE, 2, ("weighted", "blind")),
)


def piece() -> np.ndarray:
    """Bursts under a blocker 10 dB stronger, with a mismatch and DC, as cs16."""
    rng = np.random.default_rng(1)
    wanted, blocker = (
        resample_poly(rng.normal(size=(_PIECE // 5, 2)) @ [1, 1j], 5, 1) for _ in range(2)
    )
    turn, on = baseline.carrier(0, _PIECE), np.arange(_PIECE) % 8000 < 6000
    air = on * wanted * turn + 3 * blocker / turn + rng.normal(0, 0.05, (_PIECE, 2)) @ [1, 1j]
    return (1000 * (air + 0.05 * air.conj()) + 300).view(float).round().astype("<i2")


def processes(job: Job, codes: np.ndarray, folder: Path) -> Iterator[tuple[str, Cost]]:
    """The baseline, then the best of a few rounds of each. The first fills Numba's cache."""
    path, config = folder / "long.cs16", folder / "receiver.toml"
    with path.open("wb") as file:
        file.writelines([codes.data] * (job.samples // _PIECE))
    yield "resample_poly", cost(folder, baseline.__file__, piped=path)
    source, piped = ("--format=cs16", path) if job.command == "stream" else (path, None)
    for name in job.estimators:
        config.write_text(config_text(CFG.replace(estimator=ESTIMATORS[name])))
        arguments = *FXMODEL, job.command, source, "--config", config
        rounds = [cost(folder, *arguments, piped=piped) for _ in range(_ROUNDS)]
        yield f"{job.command}, {name}", min(rounds)


def pushes(codes: np.ndarray, chunk: int) -> float:
    """Seconds for one piece, once the Receiver is under way."""
    adc, receiver, times = (codes / 2**15).view(complex), Receiver(CFG), []
    for _ in range(2 + _ROUNDS):
        start = time.perf_counter()
        for first in range(0, _PIECE, chunk):
            receiver.push(adc[first : first + chunk])
        times.append(time.perf_counter() - start)
    return min(times)


def main() -> int:
    codes, rows, met, fastest = piece(), [], True, 0.0
    with TemporaryDirectory(prefix="fxmodel-") as scratch:
        for job in JOBS:
            costs = list(processes(job, codes, Path(scratch)))
            fastest = max(fastest, job.samples / costs[0][1].seconds)
            for n, (name, taken) in enumerate(costs):
                ratio, target = costs[0][1].seconds / taken.seconds, job.target if n else 0
                met &= ratio >= target
                figures = *taken[:2], job.samples / taken.seconds / 1e6, ratio
                rows.append(
                    [name, f"{job.samples:,}", *(f"{x:.2f}" for x in figures), target or ""]
                )
    for chunk in CHUNKS:
        rate = _PIECE / pushes(codes, chunk)
        rows.append(
            [
                "Receiver.push",
                f"{chunk:,}",
                "",
                "",
                f"{rate / 1e6:.2f}",
                f"{rate / fastest:.2f}",
                "",
            ]
        )
    header = ["", "samples", "wall (s)", "CPU (s)", "MS/s", "times the baseline", "target"]
    print(table(header, rows, left=1))
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
