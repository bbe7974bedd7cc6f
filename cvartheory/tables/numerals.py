"""Cells into floats, under one decimal mark for the whole table."""

import re
import reprlib

import numpy as np

from cvartheory._checks import LARGEST, Array
from cvartheory._errors import BadInput
from cvartheory.tables.cells import Reading
from cvartheory.tables.header import Column


def _grammar(mark: str, other: str) -> re.Pattern[str]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}([{other}'’ \u00a0\u2009\u202f])[0-9]{{3}}(?:\1[0-9]{{3}})*"
    return re.compile(rf"[-+−]?(?:(?:{whole})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][-+−]?[0-9]+)?")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_CLEAN = {
    mark: str.maketrans({**dict.fromkeys(f"{other}'’ \u00a0\u2009\u202f"), mark: ".", "−": "-"})
    for mark, other in (".,", ",.")
}


def decimal_mark(columns: list[Column], reading: Reading) -> str:
    """The mark that the first telling cell needs. 1,234 and 1.234 tell nothing by themselves."""
    if reading.decimal is not None:
        if reading.decimal not in _GRAMMARS:
            raise BadInput(f"--decimal must be a point or a comma, got {reading.decimal!r}")
        return reading.decimal
    unclear: dict[str, tuple[Column, int]] = {}
    for column in columns:
        for i, cell in enumerate(column.cells):
            if "." in cell or "," in cell:
                fits = [mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(cell)]
                if len(fits) == 1:
                    return fits[0]
                if fits:
                    unclear.setdefault("." if "." in cell else ",", (column, i))
    usual = "," if reading.delimiter == ";" else "."
    for column, i in (place for mark, place in unclear.items() if mark != usual):
        raise BadInput(
            f"{column.place(i)}: {column.cells[i]!r} may hold a decimal mark or a thousands separator; "
            "pass --decimal . or --decimal ,"
        )
    if usual == "," and unclear:
        reading.notes.append("commas are read as decimal marks; if they part thousands, pass --decimal .")
    return usual


def _one(column: Column, i: int, mark: str) -> float:
    cell = column.cells[i]
    problem = f"is not a number; mend it, or pass --missing {reprlib.repr(cell)} to leave such cells out"
    if _GRAMMARS[mark].fullmatch(cell):
        if abs(value := float(cell.translate(_CLEAN[mark]))) <= LARGEST:
            return value
        problem = f"is above the limit of {LARGEST:g}; change the unit"
    elif any(grammar.fullmatch(cell) for grammar in _GRAMMARS.values()):
        problem = f"does not fit the table’s decimal mark {mark!r}; mend it, or see --decimal"
    raise BadInput(f"{column.place(i)}: {reprlib.repr(cell)} {problem}")


def numbers_of(column: Column, mark: str, reading: Reading) -> Array:
    """The column's values, with NaN for a cell that is empty or marked as missing."""
    blank = {"", *reading.missing}
    present = [i for i, cell in enumerate(column.cells) if cell not in blank]
    values, text = np.full(len(column.cells), np.nan), "\0".join([column.cells[i] for i in present])
    if not re.search(rf"[^-+0-9eE{mark}\0]", text):
        try:
            values[present] = [*map(float, text.replace(mark, ".").split("\0"))]
            if np.abs(values[present]).max() <= LARGEST:
                return values
        except ValueError:
            pass  # the slow way names the cell
    values[present] = [_one(column, i, mark) for i in present]
    return values
