"""Cells into floats, under one decimal mark for the whole table."""

import contextlib
import re
import reprlib

import numpy as np

from cvartheory.interface.checks import LARGEST, Array
from cvartheory.interface.errors import BadInput
from cvartheory.tables import cells
from cvartheory.tables.cells import COMPUTE_IT, MISSING, UNCOMPUTED, Column, Reading, undressed


def _grammar(mark: str, other: str) -> re.Pattern[str]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}([{other}'’ \u00a0\u2009\u202f])[0-9]{{3}}(?:\1[0-9]{{3}})*"
    return re.compile(rf"[-+−]?(?:(?:{whole})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][-+−]?[0-9]+)?")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_NOT_ZERO = re.compile(r"[^eE]*[1-9]")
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
    usual, unusual = ",." if reading.delimiter == ";" else ".,"
    unclear = None
    for column in columns:
        for i, cell in enumerate(column.cells):
            if "." in cell or "," in cell:
                fits = [mark for mark in ".," if _GRAMMARS[mark].fullmatch(undressed(cell).number)]
                if len(fits) == 1:
                    return fits[0]
                if fits and unusual in cell:
                    unclear = unclear or f"{column.place(i)}: {cell!r}"
    if unclear:
        raise BadInput(
            f"{unclear} may hold a decimal mark or a thousands separator; pass --decimal . or --decimal ,"
        )
    return usual


def _problem(column: Column, i: int, mark: str, unit: str) -> str:
    """A word above a column's first number is likely to be the last row of a header that was cut short."""
    text, its_unit = undressed(cell := column.cells[i])
    is_on_top = i < cells.DEEPEST and not any(map(cells.is_value, column.cells[: i + 1]))
    if is_on_top and any(map(cells.is_number, column.cells[i:])):
        return (
            f"is not a number; if that row names the columns, pass --header {column.first_row + i}; "
            f"if it is a unit, pass --missing {cell[:40]!r}"
        )
    if cell == UNCOMPUTED:
        return f"stands for a formula that was never computed; {COMPUTE_IT}"
    if MISSING.fullmatch(cell):
        return f"is not a number; mend it, or pass --missing {reprlib.repr(cell)} to leave such cells out"
    if not any(grammar.fullmatch(text) for grammar in _GRAMMARS.values()):
        return "is not a number; mend it"
    if its_unit != unit:
        first = f"is in {unit}" if unit else "has none"
        return f"differs in its unit from the column’s first cell, which {first}; mend it, or see --header"
    if _GRAMMARS[mark].fullmatch(text):
        if float(text.translate(_CLEAN[mark])) == 0:
            return "is too near 0 for a float to hold; change the unit"
        return f"is above the limit of {LARGEST:g}; change the unit"
    return f"does not fit the table’s decimal mark {mark!r}; mend it, or see --decimal"


def _one(column: Column, i: int, mark: str, unit: str) -> float:
    cell = column.cells[i]
    text, its_unit = undressed(cell)
    if its_unit == unit and _GRAMMARS[mark].fullmatch(text):
        value = float(text.translate(_CLEAN[mark]))
        if abs(value) <= LARGEST and (value or not _NOT_ZERO.match(text)):
            return value
    raise BadInput(f"{column.place(i)}: {reprlib.repr(cell)} {_problem(column, i, mark, unit)}")


def numbers_of(column: Column, mark: str, reading: Reading) -> tuple[Array, str]:
    """The column's values, with NaN for a cell that is empty or marked as missing, and their unit."""
    blank = {"", *reading.missing}
    present = [i for i, cell in enumerate(column.cells) if cell not in blank]
    values, text = np.full(len(column.cells), np.nan), "\0".join([column.cells[i] for i in present])
    if not re.search(rf"[^-+0-9eE{mark}\0]", text):
        with contextlib.suppress(ValueError):  # the slow way names the cell
            values[present] = [*map(float, text.replace(mark, ".").split("\0"))]
            zeros = {column.cells[i] for i in np.flatnonzero(values == 0).tolist()}
            if np.abs(values[present]).max() <= LARGEST and not any(map(_NOT_ZERO.match, zeros)):
                return values, ""
    unit = undressed(column.cells[present[0]]).unit if present else ""
    values[present] = [_one(column, i, mark, unit) for i in present]
    if unit:
        named = "percent (%)" if unit == "%" else unit
        reading.notes.append(f"column {column.label!r} is in {named}, and so are its results")
    if "(" in text:
        reading.notes.append(f"in column {column.label!r}, numbers in brackets are read as negative")
    return values, unit
