"""Runs tasks on any executor, and stops those in this process on Ctrl-C or on an error."""

import atexit
import ctypes
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cvartheory.interface.checks import Array

# How many threads have been told to leave a user's code, and have not yet. Its compiled loops poll this.
ALARM = np.zeros(1, np.int64)


@dataclass(eq=False)
class _Task:
    """While it is in a user's code, `inside` has its thread and a function that says where it is."""

    work: Callable[[], Any]
    stop: Array = field(default_factory=lambda: np.zeros(1, np.uint8))
    inside: tuple[int, Callable[[], str]] | None = None

    def __call__(self) -> Any:
        outer = _current.set(self)
        _running.add(self)
        try:
            return None if self.stop[0] else self.work()
        finally:
            _current.reset(outer)
            with _lock:
                _running.discard(self)
                _alarmed.discard(self)
                ALARM[0] = len(_alarmed)


_current: ContextVar[_Task] = ContextVar("task", default=_Task(print))  # noqa: B039  # it is never stopped
_lock = threading.RLock()
_running: set[_Task] = set()
_alarmed: set[_Task] = set()


def stop_flag() -> Array:
    """A flag for kernels to poll. It is raised when the task of this thread is abandoned."""
    return _current.get().stop


def _raise_in(thread: int, error: type | None) -> None:
    """None takes back an error that the thread has not met yet."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), error and ctypes.py_object(error))


@contextmanager
def users_code(place: Callable[[], str]) -> Iterator[None]:
    """Code that may never look at its flag, so it is broken into. `place` says where it is."""
    task = _current.get()
    task.inside = threading.get_ident(), place
    try:
        yield
    finally:
        with _lock:
            task.inside = None
            if task in _alarmed:
                _raise_in(threading.get_ident(), None)


def _stop(tasks: Sequence[_Task], error: BaseException) -> None:
    """Ctrl-C gets a note of where each task was. A user's code has a second in which to leave."""
    with _lock:
        for task in tasks:
            task.stop[0] = 1
            if task.inside:
                thread, place = task.inside
                if isinstance(error, KeyboardInterrupt):
                    error.add_note(f"Interrupted {place()}.")
                _alarmed.add(task)
                _raise_in(thread, KeyboardInterrupt)
        ALARM[0] = len(_alarmed)
    deadline = time.monotonic() + 1
    while not _alarmed.isdisjoint(tasks) and time.monotonic() < deadline:
        time.sleep(0.005)


@atexit.register
def _await_kernels() -> None:
    """The process must not end under a kernel or the compiler. It waits for no user's code."""
    while any(task.stop[0] for task in _running - _alarmed):
        time.sleep(0.005)


def run_all(
    works: Sequence[Callable[[], Any]], executor: Executor, on_result: Callable[[int, Any], None]
) -> None:
    """`on_result` gets the position and the result of each task, as they finish."""
    tasks, futures = [_Task(work) for work in works], {}
    try:
        for position, task in enumerate(tasks):
            futures[executor.submit(task)] = position
        for future in as_completed([*futures]):
            on_result(futures.pop(future), future.result())
    except BaseException as error:
        for future in futures:
            future.cancel()
        _stop(tasks, error)
        raise


@dataclass(eq=False)
class Steps:
    """A task whose finished steps outlast an interruption. `after(n)` gives the steps after the first n."""

    after: Callable[[int], Iterator[Array]]
    done: Any = ()

    def __call__(self) -> Array:
        self.done = [*self.done]
        self.done.extend(self.after(len(self.done)))
        self.done = np.array(self.done)
        return self.done
