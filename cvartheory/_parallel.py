"""Runs tasks on local threads or on a given executor, and stops them on Ctrl-C."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

from cvartheory import _checks
from cvartheory._checks import Array
from cvartheory._dask import DaskExecutor
from cvartheory._errors import BadType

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
