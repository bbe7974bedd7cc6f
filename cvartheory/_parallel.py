"""Runs tasks on local threads, on local processes or on a given executor, and stops them on Ctrl-C."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import cloudpickle
import numpy as np

from cvartheory import _checks
from cvartheory._checks import Array
from cvartheory._errors import BadType

if TYPE_CHECKING:
    from distributed import Client

Value = TypeVar("Value")

_local = threading.local()


def stop_flag() -> Array:
    """A flag for kernels to poll. It is raised when the pool that runs this thread is abandoned."""
    return getattr(_local, "stop", np.zeros(1, np.uint8))


def worker_count(workers: int | None) -> int:
    """`workers`, or the number of cores that this process may use."""
    if workers is not None:
        return _checks.count("workers", workers, 1024, "use an executor for more")
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def threads(workers: int | None) -> Iterator[Executor]:
    """A pool for kernels, which release the GIL."""
    stop = np.zeros(1, np.uint8)
    pool = ThreadPoolExecutor(worker_count(workers), initializer=lambda: setattr(_local, "stop", stop))
    try:
        yield pool
    finally:
        stop[0] = 1
        pool.shutdown(wait=False, cancel_futures=True)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def processes(workers: int | None) -> Iterator[Executor]:
    """A pool for work that is mostly Python."""
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(
        worker_count(workers), mp_context=multiprocessing.get_context("spawn"), initializer=_follow_parent
    )
    try:
        yield pool
    except BaseException:
        for child in set(multiprocessing.active_children()) - others:
            child.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


class _DaskExecutor(Executor):
    """Sends each task as bytes, to a function that needs only Python.

    A Dask worker that cannot unpickle a task waits for ever, and this one raises an error instead.
    """

    def __init__(self, client: "Client") -> None:
        self._executor = client.get_executor(pure=False)

    def submit(
        self, function: Callable[..., Value], /, *arguments: object, **options: object
    ) -> Future[Value]:
        # A local function travels by value, with its annotations, so they must not name this package.
        def run(task: bytes) -> "Value":
            import pickle

            try:
                work = pickle.loads(task)
            except Exception as error:
                raise OSError(
                    f"a worker cannot load the work ({error}); install the same cvartheory on every worker"
                ) from None
            return work()

        return self._executor.submit(run, cloudpickle.dumps(partial(function, *arguments, **options)))


def as_executor(executor: Any) -> Executor:
    """An executor from `concurrent.futures`, or that of a Dask client."""
    if hasattr(executor, "get_executor"):
        return _DaskExecutor(executor)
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
