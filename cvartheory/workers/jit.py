"""The decorators for numba kernels, with a cache that is never stale and never inside the package."""

import atexit
import functools
import logging
import os
import shutil
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event

from cvartheory.storage.hashes import code_hash
from cvartheory.workers.limits import allow_more
from cvartheory.workers.tasks import stop_flag

Function = TypeVar("Function", bound=Callable[..., object])


@functools.cache
def _cache_root() -> Path:
    """The user's cache folder, or a temporary one where that cannot be written."""
    base = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    root = Path(os.path.expanduser(base)) / "cvartheory"
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        root = Path(tempfile.mkdtemp(prefix="cvartheory-"))
        atexit.register(shutil.rmtree, root, ignore_errors=True)
    return root


@functools.cache
def _announce() -> None:
    logging.getLogger("cvartheory").warning(
        "Compiling the simulation's kernels, which later runs will reuse."
    )


class _Compiling(event.Listener):
    """Ctrl-C reaches only the main thread, so any other looks at its flag between the compiler's passes."""

    def on_start(self, step: Any) -> None:
        if stop_flag()[0]:
            raise KeyboardInterrupt
        if str(step.data["module"]).startswith("cvartheory.bandits.policies"):
            _announce()

    def on_end(self, step: Any) -> None:
        pass


class _Uncounted(event.Listener):
    """A result should not depend on whether the kernels were already compiled."""

    _since = threading.local()

    def on_start(self, step: Any) -> None:
        vars(self._since).setdefault("starts", []).append(time.monotonic())

    def on_end(self, step: Any) -> None:
        if len(starts := self._since.starts) == 1:
            allow_more(time.monotonic() - starts[0])
        starts.pop()


event.register("numba:run_pass", _Compiling())
event.register("numba:compiler_lock", _Uncounted())


def jitted(function: Function, **options: Any) -> Any:
    """As `numba.njit`, but it does not compile a function anew for each constant that it is called with."""
    kernel: Any = numba.njit(no_cfunc_wrapper=True, **options)(function)  # type: ignore[call-overload]
    if template := getattr(kernel, "get_call_template", None):  # it is missing if numba is switched off
        kernel.get_call_template = lambda given, named: template(
            tuple(map(numba.types.unliteral, given)), named
        )
    return kernel


def _compile(function: Function, **options: Any) -> Function:
    previous = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    # Numba itself looks at one file only, but compiles in the constants and kernels that the file imports.
    vars(numba.config)["CACHE_DIR"] = str(_cache_root() / code_hash(function.__module__))
    try:
        # Its rewrites serve only `raise` and whole arrays, and take time.
        return jitted(function, cache=True, nogil=True, error_model="numpy", no_rewrites=True, **options)
    finally:
        vars(numba.config)["CACHE_DIR"] = previous


def compiled(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return _compile(function, _nrt=True)


def compiled_without_allocation(function: Function) -> Function:
    """Compile a function that allocates nothing, and so needs no reference counts on its arrays."""
    return _compile(function, _nrt=False)


def compiled_inline(function: Function) -> Function:
    """Compile a function that allocates nothing into each of its callers."""
    return _compile(function, _nrt=False, forceinline=True)


def compiled_inline_with_views(function: Function) -> Function:
    """Paste a function's body into its callers before typing, which lets it hand on a view of an array."""
    return _compile(function, inline="always")
