"""The executors: Pebble's threads for kernels, its processes for claims, and a Dask cluster for either."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import cloudpickle
import pebble

from cvartheory.interface import checks
from cvartheory.interface.errors import BadInput, BadType

_LONGEST = 1e9  # seconds
_CONTEXT: Any = multiprocessing.get_context("spawn")


def worker_count(workers: int | None) -> int:
    """`workers`, or the number of cores that this process may use."""
    if workers is not None:
        return checks.count("workers", workers, 1024, "use an executor for more")
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def threads(workers: int | None) -> Iterator[Any]:
    """Python's own pool would keep the process alive for a task that can't be stopped."""
    pool = pebble.ThreadPool(worker_count(workers))
    try:
        yield pool
    finally:
        pool.stop()
        threading.Thread(target=pool.join, daemon=True).start()


def _start_process(prepare: Callable[[], object]) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # a handler in Python would wait for FLINT to return

    def watch(parent: multiprocessing.process.BaseProcess) -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, args=[multiprocessing.parent_process()], daemon=True).start()
    with suppress(Exception):  # the first task meets the same error, and can report it
        prepare()


class Processes(Executor):
    """One that overruns or dies is replaced. Each first calls `prepare`, which counts against no task."""

    def __init__(self, workers: int | None, prepare: Callable[[], object] = object) -> None:
        self.workers = worker_count(workers)
        self._pool = pebble.ProcessPool(self.workers, 0, _start_process, [prepare], _CONTEXT)

    def submit(self, function: Callable[..., Any], /, *arguments: object, **options: object) -> Future[Any]:
        return self._pool.schedule(function, arguments, options)

    def submit_within(self, seconds: float, task: Callable[[], Any]) -> Future[Any]:
        """The result is a TimeoutError once the task has run for that long, and ProcessExpired if it dies."""
        return self._pool.schedule(task, timeout=min(seconds, _LONGEST))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """It ends whatever is still running."""
        self._pool.stop()
        self._pool.join()


def _python() -> str:
    return "{}.{}".format(*sys.version_info)


def _require_python(machine: str, its: str, wanted: str) -> None:
    """One Python crashes on the bytecode of another."""
    if its != wanted:
        raise BadInput(f"{machine} runs Python {its}, and not {wanted}; install the same on every machine")


def _run_on_a_worker(python: str, task: bytes) -> Any:
    """A worker may join at any time, so each task checks it."""
    _require_python("a worker", _python(), python)
    try:
        work = pickle.loads(task)
    except Exception as error:
        raise OSError(f"a worker cannot load the work ({error}); install the same everywhere") from None
    return work()


class _Parcel:
    """Unpickling it runs a task.

    A Dask worker that cannot unpickle a task waits for ever. So its task is `pickle.loads`, which every
    worker has, and one that lacks this package raises an ordinary ImportError.
    """

    def __init__(self, task: Callable[[], Any]) -> None:
        self._task = cloudpickle.dumps(task)

    def __reduce__(self) -> tuple[Any, ...]:
        return _run_on_a_worker, (_python(), self._task)


class Cluster(Executor):
    """A Dask client, whose machines must all run this version of Python."""

    def __init__(self, client: Any) -> None:
        versions = client.get_versions()  # asking for them sends no code
        workers = {f"the worker at {address}": found for address, found in versions["workers"].items()}
        for machine, found in ({"the scheduler": versions["scheduler"]} | workers).items():
            _require_python(machine, ".".join(found["host"]["python"].split(".")[:2]), _python())
        self._client, self._executor = client, client.get_executor(pure=False)

    @property
    def workers(self) -> int:
        return len(self._client.nthreads())

    def submit(self, function: Callable[..., Any], /, *arguments: object, **options: object) -> Future[Any]:
        parcel = _Parcel(partial(function, *arguments, **options))
        return self._executor.submit(pickle.loads, pickle.dumps(parcel))


def as_executor(executor: Any) -> Executor:
    """An executor from `concurrent.futures`, or that of a Dask client."""
    if hasattr(executor, "get_executor"):
        return Cluster(executor)
    if not hasattr(executor, "submit"):
        raise BadType(f"executor must be a concurrent.futures.Executor or a Dask client, got {executor!r}")
    return executor
