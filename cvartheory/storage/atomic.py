"""Writing a file so that it is either whole or untouched, and choosing safe file names."""

import os
import re
import secrets
import tempfile
from pathlib import Path

from cvartheory.interface.errors import BadInput
from cvartheory.storage.hashes import digest


def temporary_in(folder: Path) -> Path:
    return folder / f".{secrets.token_hex(8)}.tmp"


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write beside the target, flush to disk, then rename over it."""
    temporary = temporary_in(path.parent)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with temporary.open("xb") as file:
                file.write(content.encode(errors="backslashreplace") if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


def require_folder(folder: Path) -> None:
    """Make sure of an output folder before any long work."""
    if folder.exists() and not folder.is_dir():
        raise BadInput(f"{folder} is a file, and the output needs a folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(folder)) from None


def safe_name(text: str) -> str:
    """A file name or an anchor for any text. Plain ids keep their name, and no text can name a path."""
    if re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,79}", text) and ".." not in text:
        return text
    plain = re.sub(r"[^A-Za-z0-9]+", "-", text).strip("-")[:40] or "claim"
    return f"{plain}-{digest(text.encode(errors='replace'))[:12]}"
