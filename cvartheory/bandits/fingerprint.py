"""A hash of a user's function, with the helpers and the constants that it uses."""

import hashlib
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

import cloudpickle


def _names(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names(c) for c in code.co_consts if isinstance(c, CodeType)))


def _file(path: str | None) -> bytes:
    return Path(path).read_bytes() if path and Path(path).is_file() else b""


def _parts(value: object, home: dict[str, object], seen: set[int]) -> Iterator[bytes]:
    """`home` holds the globals of the user's own module. Code from another one counts by its file."""
    value = getattr(value, "py_func", value)
    if isinstance(value, ModuleType):
        yield value.__name__.encode() + _file(getattr(value, "__file__", None))
    elif isinstance(value, CodeType):
        yield value.co_code + repr((value.co_names, value.co_varnames)).encode()
        for constant in value.co_consts:
            yield from _parts(constant, home, seen)
    elif isinstance(value, FunctionType):
        if id(value) in seen:
            return
        seen.add(id(value))
        used = [value.__code__, *(value.__defaults__ or ()), *(value.__kwdefaults__ or {}).values()]
        used += [cell.cell_contents for cell in value.__closure__ or ()]
        if value.__globals__.get("__name__") == home.get("__name__"):
            used += [
                value.__globals__[name] for name in sorted(_names(value.__code__) & set(value.__globals__))
            ]
        else:
            used = [value.__code__, _file(value.__code__.co_filename)]
        for one in used:
            yield from _parts(one, home, seen)
    else:
        try:
            yield cloudpickle.dumps(value)
        except Exception:  # such as an open file; a different address then only makes saved runs stale
            yield repr(value).encode()


def fingerprint(function: object) -> str:
    parts = _parts(function, getattr(function, "__globals__", {}), set())
    return hashlib.sha256(repr([*parts]).encode()).hexdigest()[:16]
