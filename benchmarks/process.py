"""What a whole process costs, start-up included."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

FXMODEL = ("-m", "fxmodel")


class Cost(NamedTuple):
    seconds: float
    processor_seconds: float
    megabytes: float  # Linux counts the parent's in, so that must stay small


def cost(folder: Path, *arguments: object, piped: Path | None = None) -> Cost:
    """Of Python with those arguments, and with the file `piped` into it."""
    start = time.perf_counter()
    with subprocess.Popen(["cat", piped or os.devnull], stdout=subprocess.PIPE) as feeder:
        child = subprocess.Popen(
            [sys.executable, *map(str, arguments)], cwd=folder,
            stdin=feeder.stdout, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True,
        )  # fmt: skip
        assert child.stderr
        messages = child.stderr.read()
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"{' '.join(map(str, arguments))} failed:\n{messages}")
    seconds = time.perf_counter() - start
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
