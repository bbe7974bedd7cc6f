"""Local processes for work that is mostly Python. One that overruns or dies is replaced."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextlib import suppress
from typing import Any

import pebble

from cvartheory._parallel import worker_count

_LONGEST = 1e9  # seconds


def _start(prepare: Callable[[], object] | None) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # a handler in Python would wait for FLINT to return

    def watch() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    with suppress(Exception):  # the first task meets the same error, and can report it
        if prepare:
            prepare()


class Processes(Executor):
    """Each process calls `prepare` first, and that counts against no task's time."""

    def __init__(self, workers: int | None, prepare: Callable[[], object] | None = None) -> None:
        spawn: Any = multiprocessing.get_context("spawn")
        self._pool = pebble.ProcessPool(worker_count(workers), 0, _start, [prepare], spawn)

    def submit(self, function: Callable[..., Any], /, *arguments: object, **options: object) -> Future[Any]:
        return self._pool.schedule(function, arguments, options)

    def submit_within(self, seconds: float, task: Callable[[], Any]) -> Future[Any]:
        """The result is a TimeoutError once the task has run for that long, and ProcessExpired if it dies."""
        return self._pool.schedule(task, timeout=min(seconds, _LONGEST))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """It ends whatever is still running."""
        self._pool.stop()
        self._pool.join()
