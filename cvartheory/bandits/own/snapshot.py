"""A copy of a user's function as it is now, with the helpers and the constants that it uses.

Numba freezes the constants of a function when it first compiles it, and a worker imports a module afresh.
So both are given a copy, whose hash tells whether anything has changed.
"""

import hashlib
import importlib
import re
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle
import numpy as np
from numba.extending import is_jitted

from cvartheory.bandits.policy import Policy
from cvartheory.storage.hashes import is_users

_COPY = " (a copy)"  # ends the name of a module, so that it is pickled whole and not by its name
_READS = re.compile(
    r"open|load|loadtxt|genfromtxt|fromfile|memmap|read(_\w+)?|environ|getenv|connect|subprocess"
)


def codes(code: CodeType) -> Iterator[CodeType]:
    """The code of a function, and of each function inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes(constant)


def _attribute(module: str, name: str) -> object:
    if name.startswith("__"):
        raise AttributeError(name)
    return getattr(importlib.import_module(module), name)


def _package(module: object) -> str:
    return str(module).removesuffix(_COPY).partition(".")[0]


def _bytes_of(value: object) -> bytes:
    """Code that is not copied counts by its file."""
    home = value if isinstance(value, ModuleType) else sys.modules.get(str(getattr(value, "__module__", "")))
    file = Path(getattr(home, "__file__", None) or "")
    text = file.read_bytes() if file.is_file() else b""
    try:
        return cloudpickle.dumps(value) + text
    except Exception:  # such as an open file; a different address then only makes saved runs stale
        return repr(value).encode()


@dataclass
class _Copier:
    """`home` is the package of the user's function. Each function's copy is wrapped, and each array held."""

    home: str
    wrap: Callable[[FunctionType], object]
    hold: Callable[[Any], object]
    digest: Any = field(default_factory=hashlib.sha256)
    has_compiled_helper: bool = False
    is_recursive: bool = False
    _copies: dict[object, object] = field(default_factory=dict)
    _globals: dict[int, dict[str, object]] = field(default_factory=dict)
    _unfinished: list[object] = field(default_factory=list)

    def _is_users(self, module: str | None, file: str | None) -> bool:
        return _package(module) == self.home or is_users(_package(module), file)

    def _module(self, module: ModuleType, names: tuple[str, ...]) -> object:
        """It holds those of the names that the module has, and asks the module itself for any other."""
        true_name = module.__name__.removesuffix(_COPY)
        copy = self._copies.setdefault(module, ModuleType(true_name + _COPY))
        if (module, names) not in self._copies:
            self._copies[module, names] = copy
            vars(copy).update(
                __file__=vars(module).get("__file__"), __getattr__=partial(_attribute, true_name)
            )
            for name in filter(vars(module).__contains__, names):
                vars(copy)[name] = self.copy(vars(module)[name], names)
        return copy

    def _function(self, function: Any) -> object:
        self.is_recursive |= function in self._unfinished
        if function in self._copies:
            return self._copies[function]
        code, old_globals, old_cells = function.__code__, function.__globals__, function.__closure__ or ()
        names = tuple(sorted({name for one in codes(code) for name in one.co_names}))
        if any(map(_READS.fullmatch, names)):  # what it reads may have changed, so no saved run is like it
            self.digest.update(uuid.uuid4().bytes)
        for one in codes(code):
            constants = [c for c in one.co_consts if not isinstance(c, CodeType | frozenset)]
            sets = [sorted(map(repr, c)) for c in one.co_consts if isinstance(c, frozenset)]
            self.digest.update(one.co_code + repr((one.co_names, one.co_varnames, constants, sets)).encode())
        new_globals = self._globals.setdefault(id(old_globals), dict(old_globals))
        new_cells = tuple(self._cell(cell) for cell in old_cells)
        copy = FunctionType(code, new_globals, function.__name__, None, new_cells)
        vars(copy).update(vars(function))
        self._unfinished.append(function)
        self._copies[function] = copy
        copy.__defaults__ = self.copy(function.__defaults__, names)
        copy.__kwdefaults__ = {k: self.copy(v, names) for k, v in (function.__kwdefaults__ or {}).items()}
        for name in filter(old_globals.__contains__, names):
            new_globals[name] = self.copy(old_globals[name], names)
        for old, new in zip(old_cells, new_cells, strict=True):
            with suppress(ValueError):  # the cell is empty
                new.cell_contents = self.copy(old.cell_contents, names)
        self._unfinished.pop()
        self._copies[function] = self.wrap(copy)
        return self._copies[function]

    def _cell(self, old: CellType) -> Any:
        """Functions that shared a variable still do."""
        return self._copies.setdefault(id(old), CellType())

    def copy(self, value: Any, names: tuple[str, ...] = ()) -> Any:
        """`names` are those that the code which holds the value looks up, in it or elsewhere."""
        if is_jitted(value):
            self.has_compiled_helper = True
            return self._function(value.py_func)
        if isinstance(value, Policy) and callable(value):
            return self.copy(value.kernel)
        if isinstance(value, FunctionType) and self._is_users(value.__module__, value.__code__.co_filename):
            return self._function(value)
        if isinstance(value, ModuleType) and self._is_users(value.__name__, vars(value).get("__file__")):
            return self._module(value, names)
        if type(value) is tuple:
            self.digest.update(b"tuple of %d" % len(value))
            return tuple(self.copy(item, names) for item in value)
        if type(value) is partial:
            options = {name: self.copy(option) for name, option in value.keywords.items()}
            self.digest.update(repr([*options]).encode())
            return partial(self.copy(value.func), *self.copy(value.args), **options)
        self.digest.update(_bytes_of(value))
        return self.hold(value) if type(value) is np.ndarray else value


@dataclass(frozen=True)
class Snapshot:
    """In `function`, a helper that was under `@numba.njit` is a plain function again."""

    function: Any
    fingerprint: str
    has_compiled_helper: bool
    is_recursive: bool


def snapshot(function: object, wrap: Any = lambda copy: copy, hold: Any = lambda array: array) -> Snapshot:
    copier = _Copier(_package(getattr(function, "__module__", "")), wrap, hold)
    copy = copier.copy(function)
    return Snapshot(copy, copier.digest.hexdigest()[:16], copier.has_compiled_helper, copier.is_recursive)
