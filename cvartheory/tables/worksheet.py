"""The cells of a worksheet that calamine, the reader of workbooks, would drop, misread or crash on.

They are found in the sheet's own XML. Reading that is slow, so a pattern first says whether there may be any.
"""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree

from cvartheory._errors import BadInput
from cvartheory.tables.cells import COMPUTE_IT, MISSING, UNCOMPUTED, Reading, Rows

_ERROR_OR_FORMULA = re.compile(rb"""\bt\s*=\s*["']e["']|<(\w+:)?f[\s/>]""")
_FAR_BELOW_ZERO = re.compile(rb"v>\s*-(\d{10}|[\d.]+[eE]\+?\d)")
_EARLIEST = -1e11  # days. Calamine's count of milliseconds overflows below this.
_TIME_FORMATS = {*range(14, 23), 45, 46, 47}
_NO_PART_OF_A_TIME = re.compile(r'"[^"]*"|\\.|\[(?![hms]+\])[^]]*\]|general', re.IGNORECASE)


class Cell(NamedTuple):
    """Rows and columns count from 1."""

    row: int
    column: int
    kind: str | None
    style: int
    has_formula: bool
    value: str


def column_number(letters: str) -> int:
    """The number of a column such as B or AA."""
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _cells(xml: bytes) -> Iterator[Cell]:
    """A row or a cell that gives no reference follows the one before it."""
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.rpartition("}")[2] != "row":
            continue
        row, column = int(element.get("r", row + 1)), 0
        for cell in element.iterfind("{*}c"):
            column += 1
            if reference := re.fullmatch(r"([A-Z]+)(\d+)", cell.get("r", "").upper()):
                row, column = int(reference[2]), column_number(reference[1])
            formula, value = cell.find("{*}f") is not None, cell.findtext("{*}v", "").strip()
            yield Cell(row, column, cell.get("t"), int(cell.get("s", 0)), formula, value)
        element.clear()


def _styles_of_times(archive: zipfile.ZipFile) -> set[int]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = _TIME_FORMATS | {
        int(one.attrib["numFmtId"])
        for one in styles.iterfind("{*}numFmts/{*}numFmt")
        if re.search("[dmyhs]", _NO_PART_OF_A_TIME.sub("", one.attrib["formatCode"]).lower())
    }
    used = [int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf")]
    return {style for style, number in enumerate(used) if number in formats}


def refuse_impossible_times(archive: zipfile.ZipFile, xml: bytes) -> None:
    if _FAR_BELOW_ZERO.search(xml) and (styles := _styles_of_times(archive)):
        for cell in _cells(xml):
            if cell.style in styles and cell.kind in (None, "n") and float(cell.value or 0) < _EARLIEST:
                raise BadInput(
                    f"row {cell.row}, column {cell.column}: {cell.value} is formatted as a date or a "
                    "duration, and is out of their range; format it as a number"
                )


def _asks_to_be_computed(archive: zipfile.ZipFile) -> bool:
    settings = ElementTree.fromstring(archive.read("xl/workbook.xml")).find("{*}calcPr")
    return settings is not None and settings.get("fullCalcOnLoad") in ("1", "true")


def _placeholders(formulas: list[Cell], reading: Reading) -> Iterator[Cell]:
    """XlsxWriter stores 0 for a formula unless it is told the value, and asks Excel to compute the book."""
    columns = defaultdict(list)
    for cell in formulas:
        columns[cell.column].append(cell)
    for column, cells in columns.items():
        zeros = [cell for cell in cells if cell.value == "0"]
        if len(zeros) == len(cells):
            yield from zeros
        elif zeros:
            reading.notes.append(
                f"the workbook asks to be computed again, and {len(zeros):,} formulas of column {column} "
                f"store 0, which may not be their value; to be sure, {COMPUTE_IT}"
            )


def _error(cell: Cell, reading: Reading) -> str:
    """As the sheet shows it, such as #N/A. `--missing '#ERROR'` leaves out every kind."""
    return cell.value if MISSING.fullmatch(cell.value) and "#ERROR" not in reading.missing else "#ERROR"


def mark_cells_with_no_value(rows: Rows, archive: zipfile.ZipFile, xml: bytes, reading: Reading) -> None:
    """Calamine reads an error, and a formula that was never computed, as an empty cell or as 0."""
    if not _ERROR_OR_FORMULA.search(xml):
        return
    cells = [cell for cell in _cells(xml) if cell.kind == "e" or (cell.has_formula and cell.kind != "str")]
    lost = [cell for cell in cells if cell.kind == "e" or (not cell.value and cell.kind != "inlineStr")]
    if _asks_to_be_computed(archive):
        lost += _placeholders([cell for cell in cells if cell.kind != "e"], reading)
    for cell in lost:
        rows += ([] for _ in range(cell.row - len(rows)))
        row = rows[cell.row - 1]
        row += [""] * (cell.column - len(row))
        row[cell.column - 1] = _error(cell, reading) if cell.kind == "e" else UNCOMPUTED
