"""Runs tasks on local threads or on a given executor, and stops them on Ctrl-C."""

import atexit
import ctypes
import os
import threading
import time
import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, as_completed
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from queue import SimpleQueue
from typing import Any, TypeVar

import numpy as np

from cvartheory import _checks
from cvartheory._checks import Array
from cvartheory._dask import DaskExecutor
from cvartheory._errors import BadType

Value = TypeVar("Value")

# How many threads have been told to leave a user's code, and have not yet. Its compiled loops poll this.
ALARM = np.zeros(1, np.int64)

_local = threading.local()
_lock = threading.RLock()
_awaited: weakref.WeakSet[threading.Thread] = weakref.WeakSet()  # before the process ends
_in_users_code: dict["Steps", tuple[threading.Thread, Callable[[], str]]] = {}
_alarmed: set["Steps"] = set()


def stop_flag() -> Array:
    """A flag for kernels to poll. It is raised when the work of this thread is abandoned."""
    return getattr(_local, "stop", np.zeros(1, np.uint8))


def worker_count(workers: int | None) -> int:
    """`workers`, or the number of cores that this process may use."""
    if workers is not None:
        return _checks.count("workers", workers, 1024, "use an executor for more")
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Threads(Executor):
    """Python's own pool would keep the process alive for a task that can't be stopped."""

    def __init__(self, count: int) -> None:
        self._stop, self._unstarted = np.zeros(1, np.uint8), count
        self._tasks: SimpleQueue[Any] = SimpleQueue()

    def _work(self) -> None:
        _local.stop = self._stop
        for future, task in iter(self._tasks.get, None):
            if not self._stop[0] and future.set_running_or_notify_cancel():
                try:
                    future.set_result(task())
                except BaseException as error:
                    future.set_exception(error)
        self._tasks.put(None)

    def submit(self, function: Callable[..., Any], /, *arguments: object, **options: object) -> Future[Any]:
        future: Future[Any] = Future()
        self._tasks.put((future, partial(function, *arguments, **options)))
        if self._unstarted:
            self._unstarted -= 1
            thread = threading.Thread(target=self._work, daemon=True)
            _awaited.add(thread)
            thread.start()
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._stop[0] = 1
        self._tasks.put(None)


def threads(workers: int | None) -> Executor:
    """A pool for kernels, which release the GIL."""
    return _Threads(worker_count(workers))


@atexit.register
def _await_threads() -> None:
    for thread in filter(threading.Thread.is_alive, [*_awaited]):
        thread.join()


@dataclass(eq=False)
class Steps:
    """A task whose finished steps outlast an interruption. `after(n)` gives the steps after the first n."""

    after: Callable[[int], Iterator[Array]]
    done: Any = ()
    stop: Array = field(default_factory=lambda: np.zeros(1, np.uint8))

    def __call__(self) -> Array:
        outer, _local.stop, _local.task, self.done = stop_flag(), self.stop, self, [*self.done]
        try:
            self.done.extend(self.after(len(self.done)))
        finally:
            _local.stop, _local.task = outer, None
            with _lock:
                _alarmed.discard(self)
                ALARM[0] = len(_alarmed)
        self.done = np.array(self.done)
        return self.done


def _raise_in(thread: threading.Thread, error: type | None) -> None:
    """None takes back an error that the thread has not met yet."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(
        ctypes.c_ulong(thread.ident or 0), ctypes.py_object(error) if error else None
    )


@contextmanager
def users_code(place: Callable[[], str]) -> Iterator[None]:
    """Code that may never look at its flag, so `stopping` breaks into it. `place` says where it is."""
    task: Any = getattr(_local, "task", None)
    with _lock:
        _in_users_code[task] = threading.current_thread(), place
    try:
        yield
    finally:
        with _lock:
            if _in_users_code.pop(task, None) is None:
                _raise_in(threading.current_thread(), None)


@contextmanager
def stopping(tasks: Iterable[object]) -> Iterator[None]:
    """On any error, stop the tasks that run in this process. Ctrl-C gets a note of where each one was."""
    try:
        yield
    except BaseException as error:
        ours = {task for task in tasks if isinstance(task, Steps)}
        with _lock:
            for task in ours:
                task.stop[0] = 1
            for task in [*filter(ours.__contains__, _in_users_code)]:
                thread, place = _in_users_code.pop(task)
                if isinstance(error, KeyboardInterrupt):
                    error.add_note(f"Interrupted {place()}.")
                _alarmed.add(task)
                _awaited.discard(thread)
                _raise_in(thread, KeyboardInterrupt)
            ALARM[0] = len(_alarmed)
        deadline = time.monotonic() + 1
        while ours & _alarmed and time.monotonic() < deadline:
            time.sleep(0.005)
        raise


def as_executor(executor: Any) -> Executor:
    """An executor from `concurrent.futures`, or that of a Dask client."""
    if hasattr(executor, "get_executor"):
        return DaskExecutor(executor)
    if not hasattr(executor, "submit"):
        raise BadType(f"executor must be a concurrent.futures.Executor or a Dask client, got {executor!r}")
    return executor


def completed(tasks: Sequence[Callable[[], Value]], executor: Executor) -> Iterator[tuple[int, Value]]:
    """Each task's position and result, as they finish."""
    futures = {executor.submit(task): i for i, task in enumerate(tasks)}
    try:
        for future in as_completed(list(futures)):
            yield futures.pop(future), future.result()
    finally:
        for future in futures:
            future.cancel()
