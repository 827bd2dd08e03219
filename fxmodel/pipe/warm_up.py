"""Gets the compiled loops ready without holding up a live stream.

Loading them takes under a second, before the first sample. Compiling takes ten, so another process
does that, and NumPy gives the same integers meanwhile.
"""

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from threading import Thread

import numpy as np

from fxmodel.fixed import speed
from fxmodel.pipe.halves import FirstHalf, SecondHalf, Settings

_REHEARSED_FRAMES = 4
_LONGEST_REHEARSED_DATA = 8192  # holds any training.positions


class WarmUp:
    """`expected` is what to tell `speed.expecting`. `samples` is the input's length, if known."""

    def __init__(self, settings: Settings, samples: int | None) -> None:
        self.expected = samples or 0
        self.compiler: subprocess.Popen[bytes] | None = None
        self._settings, self._wanted = settings, True
        if samples is None and speed.has_numba() and not self._load():
            self.compiler = _start_compiler(settings)
            self._loader = Thread(target=self._load_when_compiled, args=[self.compiler])
            self._loader.start()

    def close(self, finish: bool) -> None:
        """With `finish`, wait until the cache is whole."""
        self._wanted = False
        if self.compiler:
            try:
                if finish:
                    self.compiler.wait()
            finally:
                self.compiler.kill()
                self._loader.join()

    def _load(self) -> bool:
        from fxmodel.fixed.jit import NotCachedError, from_cache_only

        with suppress(NotCachedError), from_cache_only():
            rehearse(self._settings)
            self.expected = speed.LONG_INPUT
        return bool(self.expected)

    def _load_when_compiled(self, compiler: "subprocess.Popen[bytes]") -> None:
        if compiler.wait() == 0 and self._wanted:
            self._load()


def rehearse(settings: Settings) -> None:
    """Call every loop that a stream with these settings can reach."""
    # No loop is compiled for a length, so short frames will do, which are forgotten at once.
    frame = {"data_length": min(settings.cfg.frame.data_length, _LONGEST_REHEARSED_DATA)}
    cfg = settings.cfg.replace(estimator={"memory": 0}, frame=frame)
    settings = settings._replace(cfg=cfg)
    count = (
        _REHEARSED_FRAMES * (cfg.estimator.block + cfg.frame.length) * cfg.downconverter.decimate
    )
    size = 2 * settings.stored.size * count
    noise = np.random.default_rng(0).integers(0, 64, size, np.uint8)  # finite in every format
    with speed.expecting(speed.LONG_INPUT):
        SecondHalf(settings).push(FirstHalf(settings).push(noise, last=True))


def _start_compiler(settings: Settings) -> "subprocess.Popen[bytes]":
    child = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
    )  # fmt: skip
    assert child.stdin
    with suppress(BrokenPipeError), child.stdin:
        pickle.dump(settings, child.stdin)
    return child


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)
    rehearse(pickle.load(sys.stdin.buffer))
