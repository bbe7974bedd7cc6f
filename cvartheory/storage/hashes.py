"""Hashes of code, so that work from two versions of it is never mixed."""

import ast
import functools
import hashlib
import importlib.util
import json
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib.metadata import version
from pathlib import Path

from cvartheory.interface.errors import BadInput

_NOT_THE_USERS = {*sys.stdlib_module_names, "cvartheory"}
_INSTALLED = tuple(sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib"))


def digest(content: object) -> str:
    """SHA-256, of bytes or of anything that JSON can hold. Stored files are named by it."""
    data = content if isinstance(content, bytes) else json.dumps(content, sort_keys=True).encode()
    return hashlib.sha256(data).hexdigest()


def is_users(module: str, file: str | None) -> bool:
    """Whether a module is neither Python's, nor ours, nor an installed library's."""
    if not file or module.partition(".")[0] in _NOT_THE_USERS:
        return False
    return not file.startswith(_INSTALLED) and "site-packages" not in Path(file).parts


def imported_names(nodes: Iterable[ast.AST], package: str = "") -> Iterator[str]:
    """The dotted names in the import statements of a module in this package. Not all of them are modules."""
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            above = package.rsplit(".", node.level - 1)[0] if node.level else ""
            module = ".".join(filter(None, (above, node.module)))
            yield from (module, *(f"{module}.{alias.name}" for alias in node.names))


def _text(path: str | Path) -> bytes:
    return Path(path).read_bytes().replace(b"\r\n", b"\n")


@functools.cache
def _source(module: str) -> tuple[bytes, list[str]] | None:
    """The text of a module, and the names that it imports at its top level. None if it is no module."""
    try:
        spec = importlib.util.find_spec(module)
    except ModuleNotFoundError:  # its parent is no package
        return None
    return (text := _text(str(spec.origin)), [*imported_names(ast.parse(text).body)]) if spec else None


def with_imports(*modules: str) -> dict[str, bytes]:
    """The text of some modules, and of all that they import from their package, directly or not."""
    found, waiting = {}, list(modules)
    while waiting:
        if (module := waiting.pop()) not in found and (source := _source(module)):
            found[module], names = source
            waiting += [name for name in names if name.startswith(f"{module.partition('.')[0]}.")]
    return dict(sorted(found.items()))


@functools.cache
def code_hash(*modules: str, libraries: tuple[str, ...] = (), data: bytes = b"") -> str:
    """Of some modules with their imports, of libraries' versions and of any data."""
    versions = " ".join(map(version, libraries)).encode()
    return digest(b"".join([versions, data, *with_imports(*modules).values()]))[:16]


@functools.cache
def package_hash() -> str:
    """Of all our modules, whether or not they are loaded, and of the papers' written proofs and data."""
    specs = filter(None, map(importlib.util.find_spec, ("cvartheory", "cvartheory.verify")))
    paths = (path for spec in specs for path in Path(str(spec.origin)).parent.rglob("*"))
    files = {path.resolve() for path in paths if path.suffix in (".py", ".md", ".toml")}
    return code_hash(data=b"".join(sorted(map(_text, files))))


def require_same(wanted: object, here: object) -> None:
    """For a worker, which may be on another machine."""
    if here != wanted:
        raise BadInput(
            "a worker has another version of cvartheory or of a library; install the same everywhere"
        )
