"""A copy of a user's code in a report's folder. It is named by a hash of all that it holds.

So a copy is never stale, and a folder whose content does not match its name is the user's, and is left alone.
"""

import itertools
import re
import shutil
from collections.abc import Collection
from pathlib import Path

from cvartheory.storage.atomic import temporary_in, write_atomically
from cvartheory.storage.hashes import digest

Tree = dict[Path, bytes]  # the content of each file, by its place in a folder
_NAME = re.compile(r"(code-[0-9a-f]{8})(-\d+)?")


def _name(tree: Tree) -> str:
    listed = sorted((place.as_posix(), content) for place, content in tree.items())
    return f"code-{digest(repr(listed).encode())[:8]}"


def _is_untouched(folder: Path) -> bool:
    """Whether it is a copy, and holds nothing else but Python's caches."""
    if not (named := _NAME.fullmatch(folder.name)) or not folder.is_dir():
        return False
    paths = [folder, *folder.rglob("*")]
    files = [path for path in paths if path.is_file() and not path.match("__pycache__/*.pyc")]
    if any(path.is_symlink() for path in paths):
        return False
    return _name({file.relative_to(folder): file.read_bytes() for file in files}) == named[1]


def write_copy(parent: Path, tree: Tree) -> Path:
    """The folder in `parent` that holds these files. It appears whole or not at all."""
    name = _name(tree)
    folders = (parent / (name if number == 1 else f"{name}-{number}") for number in itertools.count(1))
    folder = next(one for one in folders if _is_untouched(one) or not (one.exists() or one.is_symlink()))
    if not folder.exists():
        temporary = temporary_in(parent)
        try:
            for place, content in tree.items():
                write_atomically(temporary / place, content)
            temporary.rename(folder)
        finally:
            shutil.rmtree(temporary, ignore_errors=True)
    return folder


def remove_copies(parent: Path, needed: Collection[Path]) -> None:
    """Remove the untouched copies that hold none of the needed paths."""
    for folder in sorted(parent.glob("code-*")):
        is_needed = any(path.resolve().is_relative_to(folder.resolve()) for path in needed)
        if not is_needed and _is_untouched(folder):
            shutil.rmtree(folder.rename(temporary_in(parent)))
