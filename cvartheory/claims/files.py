"""Reads the files that a paper's code names: its written proofs and its list of steps."""

import inspect
import os
from contextvars import ContextVar
from pathlib import Path

from cvartheory.interface.errors import BadInput

# While a user's code loads, this holds the text of each file that it names, by its path. A worker starts
# with the texts that the command read, since it may be on another machine.
known_texts: ContextVar[dict[str, str] | None] = ContextVar("known_texts", default=None)


def _callers_folder() -> Path:
    """That of the code that called into this package. A notebook has no file, and gets the working folder."""
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith(("cvartheory.claims.", "dataclasses")):
        frame = frame.f_back
    if frame and frame.f_globals.get("__file__"):
        return Path(frame.f_globals["__file__"]).parent
    return Path()


def beside_caller(given: str | os.PathLike[str]) -> Path:
    """A relative path starts from the folder of the file that gives it."""
    path, folder = Path(os.fsdecode(given)), _callers_folder()
    if path.is_relative_to(folder):  # it was made from __file__, which runpy leaves relative
        return path
    return folder / path


def _from_disk(path: Path) -> str:
    try:
        text = path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise BadInput(f"cannot read {path}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise BadInput(f"{path} is not UTF-8 text; save it with that encoding") from None
    if "\0" in text:  # as in UTF-16 with no byte order mark
        raise BadInput(f"{path} is not UTF-8 text; save it with that encoding")
    return text


def is_file(path: Path) -> bool:
    return str(path) in (known_texts.get() or {}) or os.path.isfile(path)


def read_text(path: Path) -> str:
    """UTF-8, with or without a byte order mark, and with any kind of line ending."""
    texts = known_texts.get()
    if texts is None:
        return _from_disk(path)
    if str(path) not in texts:
        texts[str(path)] = _from_disk(path)
    return texts[str(path)]
