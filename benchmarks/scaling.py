"""Time and peak memory of the commands, as their work grows tenfold."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.process import FXMODEL, Cost, cost

WIFI = Path(__file__).parents[1] / "examples/wifi.toml"
MOST_TIME, MOST_MEMORY = 12, 1.2
_COPIES = 30  # of a simulated recording of 73,600 samples
_TRIALS = 10_000


def recording(folder: Path, scale: int) -> Path:
    with (path := folder / "long.cs16").open("wb") as long:
        long.writelines([(folder / "link.sigmf-data").read_bytes()] * _COPIES * scale)
    return path


def correct(folder: Path, scale: int, *options: str) -> Cost:
    return cost(folder, *FXMODEL, "correct", recording(folder, scale), "--config", WIFI, *options)


def weighted(folder: Path, scale: int) -> Cost:
    return correct(folder, scale, "--method", "weighted")


def stream(folder: Path, scale: int) -> Cost:
    options = "--format", "cs16", "--config", WIFI
    return cost(folder, *FXMODEL, "stream", *options, piped=recording(folder, 2 * scale))


def compare(folder: Path, scale: int) -> Cost:
    return cost(folder, *FXMODEL, "compare", "--jobs", 1, "--trials", _TRIALS * scale)


def main() -> int:
    met = True
    with TemporaryDirectory(prefix="fxmodel-") as scratch:
        folder = Path(scratch)
        cost(folder, *FXMODEL, "simulate", "--config", WIFI, "--out", ".")
        print(f"--help: {cost(folder, *FXMODEL, '--help').seconds:.2f} s")
        correct(folder, 1, "--method", "combined")  # these fill Numba's cache
        stream(folder, 10)
        for job in (correct, weighted, stream, compare):
            (seconds, _, megabytes), (longer, _, larger) = job(folder, 1), job(folder, 10)
            met &= longer <= MOST_TIME * seconds and larger <= MOST_MEMORY * megabytes
            print(
                f"{job.__name__}: {seconds:.1f} s and {megabytes:.0f} MB; "
                f"at ten times the size, {longer:.1f} s and {larger:.0f} MB"
            )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
