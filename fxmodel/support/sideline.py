"""Jobs that Python itself is busy with, such as plots, on another processor core."""

import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from multiprocessing import get_context
from multiprocessing.connection import Connection
from typing import Any, Self


class Sideline:
    """A child runs `warm_up` and then the jobs, which are all done when the block ends.

    With no child they are done in this process. So are those that it fails, to raise their errors.
    """

    def __init__(self, warm_up: Callable[[], None] | None = None) -> None:
        self._jobs: list[Callable[[], None]] = []
        self._child = None
        # Starting Python afresh costs what the child saves, and a fork is safe only here.
        if warm_up and sys.platform == "linux" and threading.active_count() == 1:
            with suppress(OSError):
                self._pipe, theirs = get_context("fork").Pipe()
                child = get_context("fork").Process(target=self._serve, args=(warm_up, theirs))
                child.start()
                theirs.close()
                self._child = child

    def do(self, function: Callable[..., None], *arguments: Any) -> None:
        self._jobs.append(job := partial(function, *arguments))
        if self._child:
            with suppress(OSError):
                self._pipe.send(job)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        done = 0
        if self._child:
            try:
                with suppress(OSError, EOFError):
                    while not failure and done < len(self._jobs):
                        done += self._pipe.recv()
            finally:
                self._child.kill()
                self._child.join()
                self._pipe.close()
        for job in [] if failure else self._jobs[done:]:
            job()

    def _serve(self, warm_up: Callable[[], None], pipe: Connection) -> None:
        try:
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent stops it
            self._pipe.close()  # so that the parent's end shows
            warm_up()
            while True:
                pipe.recv()()
                pipe.send(1)
        finally:
            os._exit(0)
