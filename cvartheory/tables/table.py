"""Reads a user's samples from CSV, TSV or xlsx.

The table has one column for each arm, or else a column of names and one of values.
"""

import gzip
import io
import unicodedata
import zlib
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from cvartheory.interface.checks import Array
from cvartheory.interface.errors import BadInput
from cvartheory.tables.cells import COMPUTE_IT, MAX_BYTES, TOO_LARGE, UNCOMPUTED, Column, Reading, Rows
from cvartheory.tables.delimited import delimited_rows
from cvartheory.tables.header import named_columns
from cvartheory.tables.numerals import decimal_mark, numbers_of
from cvartheory.tables.roles import assign
from cvartheory.tables.workbook import workbook_rows
from cvartheory.workers.collector import collecting_seldom


def _rows(path: Path, reading: Reading) -> Rows:
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if data.startswith(b"\x1f\x8b") and len(data) <= MAX_BYTES:
        try:
            data = gzip.open(io.BytesIO(data)).read(MAX_BYTES + 1)  # noqa: SIM115
        except (OSError, EOFError, zlib.error) as error:
            raise BadInput(f"its compression is damaged ({error})") from None
    if len(data) > MAX_BYTES:
        raise BadInput(f"it is above the limit of {MAX_BYTES:,} bytes; {TOO_LARGE}")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise BadInput("it is an old or encrypted Excel file; save it as xlsx or CSV")
    return (workbook_rows if data.startswith(b"PK\x03\x04") else delimited_rows)(data, reading)


def _long_form(names: Column, column: Column, values: Array, reading: Reading) -> dict[str, Array]:
    places, lacking = defaultdict(list), 0
    for i, (name, absent) in enumerate(zip(names.cells, np.isnan(values).tolist(), strict=True)):
        if not absent and not name:
            raise BadInput(f"{names.place(i)}: the value {column.cells[i]} has no arm")
        if not absent:
            places[unicodedata.normalize("NFC", name)].append(i)
        elif name:
            lacking += 1
    reading.notes.append(f"read in long form, with arms in {names.label!r} and values in {column.label!r}")
    if lacking:
        reading.notes.append(f"{lacking:,} rows with no value are left out")
    return {name: values[rows] for name, rows in places.items()}


def _wide_form(columns: list[Column], values: Sequence[Array], reading: Reading) -> dict[str, Array]:
    arms: dict[str, Array] = {}
    used = np.logical_or.reduce([~np.isnan(numbers) for numbers in values])
    for column, numbers in zip(columns, values, strict=True):
        name, present = unicodedata.normalize("NFC", column.label), np.flatnonzero(~np.isnan(numbers))
        if name in arms:
            raise BadInput(f"two columns are named {name!r}; rename one")
        if not len(present):
            raise BadInput(f"column {name!r} has no values")
        if gaps := int(used[: present[-1] + 1].sum()) - len(present):
            reading.notes.append(f"{gaps:,} cells with no value inside column {name!r} are left out")
        arms[name] = numbers[present]
    return arms


def _arms(path: Path, reading: Reading) -> dict[str, Array]:
    names, columns = assign(named_columns(_rows(path, reading), reading), reading)
    mark = decimal_mark(columns, reading)
    values, units = zip(*(numbers_of(column, mark, reading) for column in columns), strict=True)
    if names:
        arms = _long_form(names, columns[0], values[0], reading)
        reading.units = dict.fromkeys(arms, units[0])
    else:
        arms = _wide_form(columns, values, reading)
        reading.units = dict(zip(arms, units, strict=True))
    if not arms:
        raise BadInput("it has no values")
    if UNCOMPUTED in arms:
        raise BadInput(f"the name of an arm is a formula that was never computed; {COMPUTE_IT}")
    return arms


def read_arms(path: Path, reading: Reading) -> dict[str, Array]:
    """Each arm's samples. `reading.notes` gains a line for each thing that was assumed or left out."""
    try:
        with collecting_seldom(10**8):
            return _arms(path, reading)
    except BadInput as error:
        raise BadInput(f"{path}: {error}") from None
