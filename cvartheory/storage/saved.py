"""Finished pieces of a long job, kept on disk so that the same command can resume it."""

import contextlib
import io
import json
import typing
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, is_dataclass
from pathlib import Path
from types import UnionType
from typing import Any, NamedTuple

import numpy as np

from cvartheory.interface.checks import Array
from cvartheory.storage.atomic import write_atomically
from cvartheory.storage.hashes import digest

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
        path = self.folder / f"{digest(identity)[:40]}.npz"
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


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic | range):
        return np.asarray(value).tolist()
    raise TypeError


def packed(record: Any) -> Array | None:
    """A dataclass as the bytes of JSON, so that reading it runs no code. None if JSON can't hold it."""
    try:
        return np.frombuffer(json.dumps(asdict(record), default=_plain).encode(), np.uint8)
    except (TypeError, ValueError):
        return None


def _rebuilt(kind: Any, value: Any) -> Any:
    if value is None:
        return None
    if isinstance(kind, type) and is_dataclass(kind):
        kinds = typing.get_type_hints(kind)
        return kind(**{name: _rebuilt(kinds[name], item) for name, item in value.items()})
    if isinstance(kind, UnionType):
        return _rebuilt(typing.get_args(kind)[0], value)
    if typing.get_origin(kind) is list and isinstance(value, list):
        return [_rebuilt(typing.get_args(kind)[0], item) for item in value]
    return value


def unpacked(kind: type, values: Array) -> Any:
    return _rebuilt(kind, json.loads(values.tobytes()))
