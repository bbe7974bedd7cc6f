"""A Dask client as an executor, which turns a machine that differs from this one into an error."""

import sys
from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import partial
from typing import TYPE_CHECKING, Any

import cloudpickle

from cvartheory._errors import BadInput

if TYPE_CHECKING:
    from distributed import Client

_PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"
_OTHER_PYTHON = f"runs Python {{}}, and this machine runs {_PYTHON}; install the same on every machine"

# It travels as text, since one Python crashes on the bytecode of another, and a worker may join at any time.
# A worker that cannot unpickle a task waits for ever, so this unpickles it and raises an error.
_RUN = f"""
import pickle, sys

if (python := "%d.%d" % sys.version_info[:2]) != {_PYTHON!r}:
    raise OSError("a worker " + {_OTHER_PYTHON!r}.format(python))
try:
    work = pickle.loads(task)
except Exception as error:
    raise OSError(
        f"a worker cannot load the work ({{error}}); install the same cvartheory on every worker"
    ) from None
result = work()
"""
_EVALUATE = f"(exec({_RUN!r}, globals()), result)[1]"


def _require_this_python(client: "Client") -> None:
    """Asking for the versions sends no code."""
    versions: Any = client.get_versions()
    machines = {"the scheduler": versions["scheduler"]}
    machines |= {f"the worker at {address}": found for address, found in versions["workers"].items()}
    for name, found in machines.items():
        python = ".".join(found["host"]["python"].split(".")[:2])
        if python != _PYTHON:
            raise BadInput(f"{name} {_OTHER_PYTHON.format(python)}")


class DaskExecutor(Executor):
    def __init__(self, client: "Client") -> None:
        _require_this_python(client)
        self._client, self._executor = client, client.get_executor(pure=False)

    def workers(self) -> int:
        return len(self._client.nthreads())

    def submit(self, function: Callable[..., Any], /, *arguments: object, **options: object) -> Future[Any]:
        task = cloudpickle.dumps(partial(function, *arguments, **options))
        return self._executor.submit(eval, _EVALUATE, {"task": task})
