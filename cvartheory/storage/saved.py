"""Finished pieces of a long job, kept on disk so that the same command can resume it."""

import contextlib
import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cvartheory._checks import Array
from cvartheory.storage.atomic import write_atomically

FORMAT = 1


class Piece(NamedTuple):
    """`identity` is JSON that holds everything on which the result depends, the code's version included."""

    identity: object
    compute: Callable[[], Array]


@dataclass
class SavedWork:
    """A piece is filed under the hash of its identity, so work from other parameters is never mixed in."""

    folder: Path
    _used: set[Path] = field(default_factory=set)

    def _path(self, identity: object) -> Path:
        digest = hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()
        path = self.folder / f"{digest[:40]}.npz"
        self._used.add(path)
        return path

    def load(self, identity: object) -> Array | None:
        """None where the piece is missing or damaged."""
        path = self._path(identity)
        try:
            with np.load(io.BytesIO(path.read_bytes())) as saved:
                return saved["values"] if saved["format"] == FORMAT and saved["name"] == path.stem else None
        except (FileNotFoundError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
            return None

    def others(self) -> int:
        """How many pieces in the folder belong to none that was asked for."""
        return len(set(self.folder.glob("*.npz")) - self._used)

    def store(self, identity: object, values: Array) -> None:
        buffer, path = io.BytesIO(), self._path(identity)
        np.savez_compressed(buffer, format=FORMAT, name=path.stem, values=values)
        write_atomically(path, buffer.getvalue())

    def clear(self) -> None:
        """Remove this job's pieces, once its results are written. Those of other jobs stay."""
        for path in self._used:
            path.unlink(missing_ok=True)
        with contextlib.suppress(OSError):
            self.folder.rmdir()
