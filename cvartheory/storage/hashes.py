"""Hashes of code, so that work from two versions of it is never mixed."""

import ast
import functools
import hashlib
import importlib.util
import sys
import sysconfig
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from cvartheory._errors import BadInput

_NOT_THE_USERS = {*sys.stdlib_module_names, "cvartheory"}
_INSTALLED = tuple(sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib"))


def is_users(module: str, file: str | None) -> bool:
    """Whether a module is neither Python's, nor ours, nor an installed library's."""
    if not file or module.partition(".")[0] in _NOT_THE_USERS:
        return False
    return not file.startswith(_INSTALLED) and "site-packages" not in Path(file).parts


def file_hash(file: str) -> str:
    return hashlib.sha256(Path(file).read_bytes()).hexdigest() if Path(file).is_file() else ""


def users_files() -> list[str]:
    """Those of the user's own modules that this process has imported."""
    files = {name: getattr(module, "__dict__", {}).get("__file__") for name, module in [*sys.modules.items()]}
    return sorted(
        {str(file) for name, file in files.items() if "main__" not in name and is_users(name, file)}
    )


def users_modules() -> dict[str, str]:
    """The file of each of them, by the name that the module has for itself."""
    files = set(users_files())
    spaces = [getattr(module, "__dict__", {}) for module in [*sys.modules.values()]]
    return {space["__name__"]: space["__file__"] for space in spaces if space.get("__file__") in files}


def _text(path: Path) -> bytes:
    return path.read_bytes().replace(b"\r\n", b"\n")


class _Source(NamedTuple):
    """The text of one of our modules, and the others of ours that it imports at its top level."""

    text: bytes
    imports: list[str]


@functools.cache
def _source(module: str) -> _Source:
    spec = importlib.util.find_spec(module)
    assert spec is not None and spec.origin is not None
    text, named = _text(Path(spec.origin)), []
    for node in ast.parse(text).body:
        if isinstance(node, ast.ImportFrom) and node.module:
            named += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
        elif isinstance(node, ast.Import):
            named += [alias.name for alias in node.names]
    package = module.partition(".")[0]
    return _Source(text, [name for name in named if name.startswith(f"{package}.") and _is_module(name)])


def _is_module(name: str) -> bool:
    try:
        return importlib.util.find_spec(name) is not None
    except ModuleNotFoundError:  # its parent is no package
        return False


def with_imports(*modules: str) -> list[str]:
    """Some modules, and all that they import from their package, directly or not."""
    found, waiting = set(), list(modules)
    while waiting:
        module = waiting.pop()
        if module not in found:
            found.add(module)
            waiting += _source(module).imports
    return sorted(found)


@functools.cache
def code_hash(*modules: str, libraries: tuple[str, ...] = (), data: bytes = b"") -> str:
    """Of some modules with their imports, of libraries' versions and of any data."""
    digest = hashlib.sha256(" ".join(map(version, libraries)).encode() + data)
    for module in with_imports(*modules):
        digest.update(_source(module).text)
    return digest.hexdigest()[:16]


@functools.cache
def package_hash() -> str:
    """Of all our modules, whether or not they are loaded, and of the papers' written proofs and data."""
    files: set[Path] = set()
    for package in ("cvartheory", "cvartheory.verify"):
        if spec := importlib.util.find_spec(package):
            folder = Path(str(spec.origin)).parent
            files |= {path.resolve() for path in folder.rglob("*") if path.suffix in (".py", ".md", ".toml")}
    return code_hash(data=b"".join(sorted(map(_text, files))))


def require_same(wanted: object, here: object) -> None:
    """For a worker, which may be on another machine."""
    if here != wanted:
        raise BadInput(
            "a worker has another version of cvartheory or of a library; install the same everywhere"
        )
