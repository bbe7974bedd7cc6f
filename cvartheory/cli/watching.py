"""Notes what a user's code reads, so that a saved finding is used only while all of that is unchanged.

Python's audit events show what is opened or listed. The functions that only ask about a file, or read the
environment, raise no event, so they are wrapped. This is for a process that does nothing but check claims.
"""

import functools
import hashlib
import inspect
import os
import stat
import sys
from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from types import FrameType
from typing import Any

from cvartheory.cli.own_imports import libraries
from cvartheory.storage.hashes import digest, is_users

Readings = dict[str, str]  # the state of each thing that was read, under its kind and name: "file:/a/b.csv"

UNKNOWN = "unknown"  # a state that never counts as unchanged
_KINDS = {"open": "file", "os.listdir": "listing", "os.scandir": "listing"}
_OUT_OF_SIGHT = {
    *("subprocess.Popen", "os.system", "os.posix_spawn", "os.spawn", "os.fork", "os.forkpty"),
    *("socket.connect", "socket.sendto", "sqlite3.connect", "ctypes.dlopen"),
}
_QUESTIONS = {os: ("stat", "lstat", "access"), os.path: ("exists", "isfile", "isdir")}
# These read files through Python, where it can be seen. Another library may do so in compiled code.
_WATCHED_LIBRARIES = {
    *("cvartheory", "cvxpy", "flint", "gmpy2", "hypothesis", "matplotlib", "mpmath", "numba", "numpy"),
    *("openpyxl", "pandas", "pytest", "scipy", "sympy", "tqdm", "yaml"),
}

_readings: Readings = {}


@functools.cache
def _content(path: str, *stamp: int) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _state(key: str) -> str:
    kind, _, name = key.partition(":")
    if kind == "variable":
        return digest(os.environ.get(name))
    if kind == "place":
        return os.getcwd()
    if kind not in _KINDS.values():
        return UNKNOWN
    try:
        if kind == "listing":
            return digest(sorted((entry.name, entry.is_dir()) for entry in os.scandir(name)))
        found, target = os.stat(name), os.path.realpath(name)
        if stat.S_ISREG(found.st_mode):
            return f"{target} {_content(target, found.st_size, found.st_mtime_ns, found.st_ctime_ns)}"
        return target if stat.S_ISDIR(found.st_mode) or name == os.devnull else UNKNOWN
    except (OSError, ValueError) as error:
        return type(error).__name__


def _is_for_the_user(frame: FrameType | None) -> bool:
    """It is not, if this package or an import stands between the call and the user's code."""
    while frame:
        module = str(frame.f_globals.get("__name__"))
        if module.startswith(("cvartheory.", "importlib._bootstrap")):
            return False
        if is_users(module, frame.f_globals.get("__file__")):
            return True
        frame = frame.f_back
    return True  # a thread that the user's code has started


def _note(kind: str, name: Any, watcher: FrameType | None) -> None:
    if not _is_for_the_user(watcher and watcher.f_back):
        return
    if kind in _KINDS.values():
        if not isinstance(name, str | bytes | os.PathLike):  # the number of a file that is open already
            return
        name = os.path.join(os.getcwd(), os.fsdecode(name))
    state = _state(key := f"{kind}:{name}")
    if _readings.setdefault(key, state) != state:
        _readings[key] = UNKNOWN  # it changed between two readings


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "open" and arguments[2] & os.O_WRONLY:
        return
    if event in _KINDS:
        _note(_KINDS[event], "." if arguments[0] is None else arguments[0], inspect.currentframe())
    elif event in _OUT_OF_SIGHT:
        _note("event", event, inspect.currentframe())


def _watched(function: Callable[..., Any], kind: str, position: int) -> Callable[..., Any]:
    @functools.wraps(function)
    def watched(*arguments: Any, **options: Any) -> Any:
        name = arguments[position] if arguments else options.get("path")
        _note(kind, name, inspect.currentframe())
        return function(*arguments, **options)

    return watched


@functools.cache
def watch() -> None:
    """From now until the process ends."""
    _readings["place:"] = os.getcwd()
    sys.addaudithook(_on_event)
    for module, names in _QUESTIONS.items():
        for name in names:
            setattr(module, name, _watched(getattr(module, name), "file", 0))
    variables: Any = type(os.environ)
    variables.__getitem__ = _watched(variables.__getitem__, "variable", 1)


_first_state = functools.cache(_state)


def readings(texts: Iterable[bytes] = (), modules: Collection[str] = ()) -> Readings:
    """All of them so far, since one claim may use what another has read. The working folder goes with any.

    `texts` are those of the claims, and `modules` the files of the user's modules that have been imported.
    """
    found = dict(_readings) if len(_readings) > 1 else {}
    found = {f"file:{file}": _first_state(f"file:{file}") for file in modules} | found
    texts = [*texts, *(Path(file).read_bytes() for file in modules if os.path.isfile(file))]
    return found | {f"library:{name}": UNKNOWN for name in libraries(texts) - _WATCHED_LIBRARIES}


def are_unchanged(earlier: Readings) -> bool:
    return all(state != UNKNOWN and _state(key) == state for key, state in earlier.items())
