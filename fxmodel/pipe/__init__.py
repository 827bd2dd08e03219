"""The bit-true receiver as a filter, from one stream of bytes to another."""

import os
import stat
from contextlib import closing, suppress
from io import RawIOBase

from fxmodel.errors import FxmodelError
from fxmodel.fixed.speed import LONG_INPUT, expecting, keep_freed_memory
from fxmodel.pipe.ends import Intake, widen, write_all
from fxmodel.pipe.halves import Converted, FirstHalf, SecondHalf, Settings
from fxmodel.pipe.status import Display, Status
from fxmodel.pipe.warm_up import WarmUp
from fxmodel.support.ahead import one_ahead
from fxmodel.words.arithmetic import Array

_MOST_OUTPUTS, _MOST_SAMPLES = 1 << 17, 1 << 19  # of a chunk
_COMPILING = "Compiling the fast loops, once. Meanwhile NumPy gives the same samples, more slowly."


def run_pipe(
    settings: Settings, source: RawIOBase, sink: RawIOBase, display: Display
) -> tuple[Status, int]:
    """Until the input ends. Returns the status, and the bytes left over from a last sample."""
    first, second = FirstHalf(settings), SecondHalf(settings)
    keep_freed_memory()
    widen(source)
    widen(sink)
    width = 2 * settings.stored.size
    most = min(_MOST_OUTPUTS * settings.cfg.downconverter.decimate, _MOST_SAMPLES)
    intake, warm_up = Intake(source, width, most), WarmUp(settings, _length(source, width))

    def convert(piece: tuple[Array, bool]) -> Converted:
        with expecting(warm_up.expected):
            return first.push(*piece)

    outrun, chunks = False, 0
    try:
        if warm_up.compiler:
            display.note(_COMPILING)
        with closing(one_ahead(convert, intake)) as converted:
            for chunk in converted:
                chunks += 1
                with expecting(warm_up.expected):
                    write_all(sink, second.push(chunk))
                display.show(second.status)
                if chunk.fault:
                    raise FxmodelError(chunk.fault)
        # Whoever feeds it faster than NumPy runs wants the cache filled for next time.
        outrun = second.status.samples >= max(chunks * most / 2, LONG_INPUT)
    finally:
        display.clear()
        warm_up.close(finish=outrun)
    return second.status, intake.spare


def _length(source: RawIOBase, width: int) -> int | None:
    """In samples, if it is a file. Then nothing is live, and compiling may take its time."""
    with suppress(OSError):
        if stat.S_ISREG((found := os.fstat(source.fileno())).st_mode):
            return found.st_size // width
    return None
