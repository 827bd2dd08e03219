"""Gives one step of a job a thread of its own."""

from collections.abc import Callable, Generator, Iterable
from queue import SimpleQueue
from threading import Event, Lock, Semaphore, Thread
from typing import Any, TypeVar

Item = TypeVar("Item")
Done = TypeVar("Done")


def one_ahead(work: Callable[[Item], Done], items: Iterable[Item]) -> Generator[Done, None, None]:
    """`map(work, items)`, made while the caller is busy with the result before.

    Closing it waits for `work`, but not for `items`, which may block for ever.
    """
    results: SimpleQueue[tuple[Any, BaseException | None]] = SimpleQueue()
    room, working, closed = Semaphore(1), Lock(), Event()

    def run() -> None:
        try:
            for item in items:
                with working:
                    if closed.is_set():
                        return
                    results.put((work(item), None))
                room.acquire()
            results.put((None, StopIteration()))
        except BaseException as error:
            results.put((None, error))

    Thread(target=run, daemon=True).start()
    try:
        while True:
            result, error = results.get()
            if isinstance(error, StopIteration):
                return
            if error:
                raise error
            yield result
            room.release()
    finally:
        closed.set()
        with working:
            room.release()
