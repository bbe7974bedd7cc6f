"""Finds the user's own modules that some code imports, also in a function that never ran."""

import ast
import importlib.util
import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from cvartheory.storage.hashes import imported_names, is_users


def _imported(text: bytes, package: str = "") -> list[str]:
    try:
        return [*imported_names(ast.walk(ast.parse(text)), package)]
    except (SyntaxError, ValueError):  # a compiled module, or a broken one that was never run
        return []


def loaded_modules() -> dict[str, str]:
    """The file of each of the user's modules that this process has imported, by the module's own name."""
    spaces = {name: getattr(module, "__dict__", {}) for name, module in [*sys.modules.items()]}
    return {
        space["__name__"]: space["__file__"]
        for name, space in spaces.items()
        if "main__" not in name and is_users(name, space.get("__file__"))
    }


def _files(dotted: str) -> Iterator[tuple[str, str]]:
    """The name and the file of each module on the way to a dotted name. None of them is run."""
    name, *parts = dotted.split(".")
    try:
        spec = importlib.util.find_spec(name)
    except (ImportError, ValueError):
        return
    if spec is None:
        return
    if spec.has_location:
        yield name, str(spec.origin)
    folders = [Path(folder) for folder in spec.submodule_search_locations or ()]
    for part in parts:
        name, folders = f"{name}.{part}", [folder / part for folder in folders]
        files = (file for folder in folders for file in (folder / "__init__.py", folder.with_suffix(".py")))
        if file := next(filter(Path.is_file, files), None):
            yield name, str(file)


def own_modules(texts: Iterable[bytes], seen: dict[str, str]) -> dict[str, Path]:
    """The file of each module, by its name. `seen` has those that were imported as the code ran."""
    found: dict[str, Path] = {}
    waiting = [*seen.items()]
    waiting += [module for text in texts for dotted in _imported(text) for module in _files(dotted)]
    while waiting:
        name, file = waiting.pop(0)
        if name not in found and is_users(name, file) and os.path.isfile(file):
            found[name] = path = Path(os.path.abspath(file))
            package = name if path.stem == "__init__" else name.rpartition(".")[0]
            waiting += [
                module for dotted in _imported(path.read_bytes(), package) for module in _files(dotted)
            ]
    return found


def libraries(texts: Iterable[bytes]) -> set[str]:
    """The installed packages that some code names in its imports, and that this process has loaded."""
    named = {dotted.partition(".")[0] for text in texts for dotted in _imported(text)}
    loaded = {name: sys.modules[name] for name in named - sys.stdlib_module_names if name in sys.modules}
    places = {
        name: getattr(one, "__file__", None) or [*getattr(one, "__path__", ()), ""][0]
        for name, one in loaded.items()
    }
    return {
        name for name, place in places.items() if not is_users(name, place) or place.endswith((".so", ".pyd"))
    }


def import_folder(name: str, file: Path) -> Path | None:
    """The folder from which Python finds the module, unless the code loaded it by its path."""
    module = file.parent if file.stem == "__init__" else file.with_name(file.name.partition(".")[0])
    parts = tuple(name.split("."))
    return module.parents[len(parts) - 1] if module.parts[-len(parts) :] == parts else None
