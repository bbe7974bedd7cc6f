"""The decorators for numba kernels, with a cache that is never stale and never inside the package."""

import atexit
import functools
import logging
import os
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher

from cvartheory.storage.hashes import code_hash
from cvartheory.workers.collector import collecting_seldom
from cvartheory.workers.tasks import stop_flag

Function = TypeVar("Function", bound=Callable[..., object])

_OPTIONS = {"nopython": True, "error_model": "numpy", "no_cfunc_wrapper": True}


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


class _Unfinished(JITCodeLibrary):
    """Code that is only ever linked into its callers, which optimise it and turn it into machine code."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


@functools.cache
def _announce() -> None:
    logging.getLogger("cvartheory").warning(
        "Compiling the simulation's kernels, which later runs will reuse."
    )


class _Stopping(event.Listener):
    """Ctrl-C reaches only the main thread, so any other looks at its flag between the compiler's passes."""

    def on_start(self, _: object) -> None:
        if stop_flag()[0]:
            raise KeyboardInterrupt

    def on_end(self, _: object) -> None:
        pass


event.register("numba:run_pass", _Stopping())


class _Announced(Compiler):
    def define_pipelines(self) -> Any:
        if self.state.func_id.modname.startswith("cvartheory.bandits.policies"):
            _announce()
        return super().define_pipelines()


class ForLinking(Compiler):
    def define_pipelines(self) -> Any:
        self.state.library = _Unfinished(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        self.state.flags.no_compile = True
        return super().define_pipelines()


class Inner(CPUDispatcher):
    """A function as compiled code calls it, which needs no machine code of its own."""

    def __init__(
        self, function: Callable[..., object], options: dict[str, object], compiler: type = ForLinking
    ) -> None:
        super().__init__(function, {}, _OPTIONS | options | {"no_cpython_wrapper": True}, compiler)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Numba would compile it anew for each constant that it is called with, such as False or 0."""
        return super().get_call_template(tuple(map(numba.types.unliteral, args)), kws)

    def add_overload(self, cres: Any) -> None:
        self.overloads[tuple(cres.signature.args)] = cres = cres._replace(entry_point=object())
        self.targetctx.insert_user_function(cres.entry_point, cres.fndesc, [cres.library])


class _Kernel(CPUDispatcher):
    """A function as Python calls it."""

    def __init__(self, function: Callable[..., object], options: dict[str, object]) -> None:
        self._inner = Inner(function, options)
        super().__init__(function, {}, _OPTIONS | options | {"nogil": True}, _Announced)

    @property
    def _numba_type_(self) -> Any:
        return numba.typeof(self._inner)

    def compile(self, sig: Any) -> Any:
        with collecting_seldom(10**6):
            return super().compile(sig)


def _compile(function: Function, **options: object) -> Function:
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function
    kernel: Any = _Kernel(function, options | {"no_rewrites": True})  # they serve `raise` and whole arrays
    previous = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    # Numba itself looks at one file only, but compiles in the constants and kernels that the file imports.
    vars(numba.config)["CACHE_DIR"] = str(_cache_root() / code_hash(function.__module__))
    try:
        kernel.enable_caching()
    finally:
        vars(numba.config)["CACHE_DIR"] = previous
    return kernel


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
