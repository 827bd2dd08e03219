"""Spreads independent tasks over local cores or a Dask cluster."""

import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import ExitStack
from multiprocessing import get_context
from typing import Any, Self, TypeVar

from fxmodel.errors import FxmodelError

T = TypeVar("T")

_CONNECT_SECONDS = 10


class Workers(ExitStack):
    """Results come in the order of their tasks, so they do not depend on who computed them."""

    def __init__(self, jobs: int | None = 1, scheduler: str | None = None) -> None:
        super().__init__()
        self._jobs = jobs or usable_cores()
        self._scheduler = scheduler
        self._executor: Executor | None = None

    def __enter__(self) -> Self:
        if self._scheduler:
            self._executor = self._cluster(self._scheduler)
        elif self._jobs > 1:
            # Workers leave Ctrl-C to this process, which stops them.
            self._executor = ProcessPoolExecutor(
                self._jobs, get_context("spawn"), signal.signal, (signal.SIGINT, signal.SIG_IGN)
            )
            self.callback(self._executor.shutdown, cancel_futures=True)
        return self

    def map(self, function: Callable[..., T], tasks: Iterable[tuple[Any, ...]]) -> Iterator[T]:
        """Only a few tasks are in flight at once, so memory does not grow with their number."""
        if self._executor is None:
            yield from (function(*task) for task in tasks)
            return
        pending: deque[Future[T]] = deque()
        try:
            for task in tasks:
                pending.append(self._executor.submit(function, *task))
                if len(pending) > 3 * self._jobs:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        except BrokenExecutor:
            raise FxmodelError("a worker was killed, perhaps for memory: lower --jobs") from None

    def _cluster(self, address: str) -> Executor:
        try:
            from distributed import Client
        except ImportError:
            raise FxmodelError(
                "--scheduler needs Dask: run `pip install '.[cluster]'` in the fxmodel folder"
            ) from None
        try:
            client = self.enter_context(Client(address, timeout=_CONNECT_SECONDS))
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            raise FxmodelError(
                f"no Dask scheduler with workers answers at {address} ({error}): check the "
                "address, and start `dask scheduler` and `dask worker`"
            ) from None
        self._jobs = sum(client.nthreads().values())
        executor: Executor = client.get_executor(pure=False)
        return executor


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
