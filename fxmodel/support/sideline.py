"""Jobs that Python itself is busy with, such as plots, on another processor core."""

import signal
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import Any, Self


class Sideline:
    """All are done when its block ends. With no `warm_up`, each is done at once in this process."""

    def __init__(self, warm_up: Callable[[], None] | None = None) -> None:
        self._pool: ProcessPoolExecutor | None = None
        self._jobs: list[tuple[Callable[[], None], Future[None]]] = []
        if warm_up:
            try:
                # The worker leaves Ctrl-C to this process, which stops it.
                self._pool = ProcessPoolExecutor(
                    1, get_context("spawn"), signal.signal, (signal.SIGINT, signal.SIG_IGN)
                )
                self._pool.submit(warm_up)
            except (OSError, NotImplementedError):  # a system that lacks shared semaphores
                self._pool = None

    def do(self, function: Callable[..., None], *arguments: Any) -> None:
        job = partial(function, *arguments)
        try:
            if self._pool:
                return self._jobs.append((job, self._pool.submit(job)))
        except BrokenExecutor:
            pass
        return job()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        try:
            for job, future in [] if failure else self._jobs:
                if isinstance(future.exception(), BrokenExecutor):
                    job()
                else:
                    future.result()
        finally:
            if self._pool:
                self._pool.shutdown(wait=bool(failure), cancel_futures=True)
