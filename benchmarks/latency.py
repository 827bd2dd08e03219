"""How long after its input the output of `stream` leaves, when a radio sets the pace."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

import numpy as np

from benchmarks.process import FXMODEL
from benchmarks.recording import CFG, piece
from fxmodel.cli.common import table
from fxmodel.design.config_file import config_text
from fxmodel.design.downconverter import downconverter_for

TARGET_MS = 100
# They share one cache, which the first must fill.
RUNS = (("cold cache", 2.4e6, 16), ("warm cache", 2.4e6, 3), ("warm cache", 250e3, 3))
_PERIOD = 0.005  # seconds of samples in one write
_OUTPUT_BYTES = 8


def arrivals(output: IO[bytes], taken: int) -> np.ndarray:
    """When each read ended, and the output samples up to there."""
    reads = []
    while data := output.read(1 << 20):
        taken += len(data)
        reads.append((time.monotonic(), taken // _OUTPUT_BYTES))
    return np.array(reads)


def delays(
    folder: Path, codes: memoryview, rate_hz: float, seconds: float
) -> tuple[float, np.ndarray]:
    """Until the first output, and from then on after each write's due time."""
    design = downconverter_for(CFG)
    assert design
    count, start = round(rate_hz * _PERIOD), time.monotonic()
    command = [sys.executable, *FXMODEL, "stream", "--format=cs16", "--config=receiver.toml"]
    child = subprocess.Popen(
        command, cwd=folder, env=os.environ | {"NUMBA_CACHE_DIR": str(folder)}, bufsize=0,
        stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
    )  # fmt: skip
    assert child.stdin and child.stdout
    with child, ThreadPoolExecutor() as pool:
        child.stdin.write(codes[: 4 * count])
        reads = pool.submit(arrivals, child.stdout, len(child.stdout.read(1)))
        due = time.monotonic() + np.arange(0, seconds, _PERIOD)
        for n, moment in enumerate(due):
            time.sleep(max(moment - time.monotonic(), 0))
            child.stdin.write(codes[4 * (n * count % (len(codes) // 4 - count)) :][: 4 * count])
        child.stdin.close()
        times, outputs = reads.result().T
    owed = ((np.arange(len(due)) + 2) * count - design.look_ahead) // design.decimate
    return due[0] - start, times[np.searchsorted(outputs, owed)] - due


def main() -> int:
    rows, met, codes = [], True, piece().data.cast("B")
    with TemporaryDirectory(prefix="fxmodel-") as scratch:
        Path(scratch, "receiver.toml").write_text(config_text(CFG))
        for name, rate_hz, seconds in RUNS:
            start_up, later = delays(Path(scratch), codes, rate_hz, seconds)
            met &= 1e3 * later.max() <= TARGET_MS
            figures = start_up, np.median(later), later.max()
            rows.append([name, f"{rate_hz / 1e6:g}", *(f"{1e3 * x:.0f}" for x in figures)])
    print(table(["", "MS/s", "start-up (ms)", "median (ms)", "longest (ms)"], rows, left=1))
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
