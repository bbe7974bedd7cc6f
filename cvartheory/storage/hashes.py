"""Hashes of code, so that work from two versions of it is never mixed."""

import ast
import functools
import hashlib
import importlib.util
from importlib.metadata import version
from pathlib import Path


@functools.cache
def _source(module: str) -> tuple[bytes, tuple[str, ...]]:
    """The text of one of our modules, and the others of ours that it imports at its top level."""
    spec = importlib.util.find_spec(module)
    assert spec is not None and spec.origin is not None
    text, named = Path(spec.origin).read_bytes().replace(b"\r\n", b"\n"), []
    for node in ast.parse(text).body:
        if isinstance(node, ast.ImportFrom) and node.module:
            named += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
        elif isinstance(node, ast.Import):
            named += [alias.name for alias in node.names]
    package = module.partition(".")[0]
    return text, tuple(name for name in named if name.startswith(f"{package}.") and _is_module(name))


def _is_module(name: str) -> bool:
    try:
        return importlib.util.find_spec(name) is not None
    except ModuleNotFoundError:  # its parent is no package
        return False


@functools.cache
def code_hash(*modules: str, libraries: tuple[str, ...] = (), data: bytes = b"") -> str:
    """Of some modules, of all that they import from their package, of libraries' versions and of any data."""
    found, waiting = set(), list(modules)
    while waiting:
        if (module := waiting.pop()) not in found:
            found.add(module)
            waiting += _source(module)[1]
    digest = hashlib.sha256(" ".join(map(version, libraries)).encode() + data)
    for module in sorted(found):
        digest.update(_source(module)[0])
    return digest.hexdigest()[:16]
