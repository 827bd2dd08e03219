"""Time and peak memory of the commands, as their work grows tenfold."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

WIFI = Path(__file__).parents[1] / "examples/wifi.toml"
MOST_TIME, MOST_MEMORY = 12, 1.2
_COPIES = 30  # of a simulated recording of 73,600 samples
_TRIALS = 10_000


def cost(folder: Path, *arguments: object) -> tuple[float, float]:
    """Seconds and megabytes of one command. Linux counts its parent's memory in, so stay small."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "fxmodel", *map(str, arguments)]
    child = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"fxmodel {arguments[0]} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def correct(folder: Path, scale: int, *options: str) -> tuple[float, float]:
    with (folder / "long.cs16").open("wb") as long:
        for _ in range(_COPIES * scale):
            with (folder / "link.sigmf-data").open("rb") as once:
                shutil.copyfileobj(once, long)
    return cost(folder, "correct", "long.cs16", "--config", WIFI, *options)


def weighted(folder: Path, scale: int) -> tuple[float, float]:
    return correct(folder, scale, "--method", "weighted")


def compare(folder: Path, scale: int) -> tuple[float, float]:
    return cost(folder, "compare", "--jobs", 1, "--trials", _TRIALS * scale)


def main() -> int:
    met = True
    with TemporaryDirectory(prefix="fxmodel-") as scratch:
        folder = Path(scratch)
        cost(folder, "simulate", "--config", WIFI, "--out", ".")
        print(f"--help: {cost(folder, '--help')[0]:.2f} s")
        correct(folder, 1, "--method", "combined")  # fills Numba's cache
        for job in (correct, weighted, compare):
            (seconds, megabytes), (longer, larger) = job(folder, 1), job(folder, 10)
            met &= longer <= MOST_TIME * seconds and larger <= MOST_MEMORY * megabytes
            print(
                f"{job.__name__}: {seconds:.1f} s and {megabytes:.0f} MB; "
                f"at ten times the size, {longer:.1f} s and {larger:.0f} MB"
            )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
