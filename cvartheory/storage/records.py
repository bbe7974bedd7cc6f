"""A dataclass as an array of bytes that can be saved. It is JSON, so reading it runs no code."""

import json
import typing
from dataclasses import asdict, is_dataclass
from types import UnionType
from typing import Any, TypeVar

import numpy as np

from cvartheory._checks import Array

Record = TypeVar("Record")


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic | range):
        return np.asarray(value).tolist()
    raise TypeError


def packed(record: Any) -> Array | None:
    """None if a user has put something in it that JSON can't hold."""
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


def unpacked(kind: type[Record], values: Array) -> Record:
    return _rebuilt(kind, json.loads(values.tobytes()))
