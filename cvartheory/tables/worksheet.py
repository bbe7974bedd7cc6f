"""The cells of a worksheet that calamine, the reader of workbooks, would drop, misread or crash on.

They are found in the sheet's own XML. Reading that is slow, so a pattern first says whether there may be any.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree

from cvartheory.interface.errors import BadInput
from cvartheory.tables.cells import MISSING, UNCOMPUTED, Reading, Rows

_ERROR_OR_FORMULA = re.compile(rb"""\bt\s*=\s*["']e["']|<(\w+:)?f[\s/>]""")
_RANGE = re.compile(r"[A-Z]+\d+:([A-Z]{1,3})(\d+)")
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
    formula: ElementTree.Element | None
    value: str | None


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
            formula, value = cell.find("{*}f"), cell.findtext("{*}v")
            yield Cell(row, column, cell.get("t"), int(cell.get("s", 0)), formula, value and value.strip())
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


def _was_never_computed(archive: zipfile.ZipFile) -> bool:
    """A program that computes no formula asks Excel to compute them on loading, or turns computing off.

    Excel and LibreOffice drop the first request when they save, and Excel lists what it has computed.
    """
    found = ElementTree.fromstring(archive.read("xl/workbook.xml")).find("{*}calcPr")
    settings = {} if found is None else found.attrib
    is_off = settings.get("calcMode") == "manual" and "xl/calcChain.xml" not in archive.namelist()
    return is_off or settings.get("fullCalcOnLoad") in ("1", "true")


def _results(xml: bytes) -> Iterator[Cell]:
    """The errors, the formulas, and the other cells that the formula of an array fills."""
    last_rows: dict[int, int] = {}  # of the latest array in each column
    for cell in _cells(xml):
        formula = {} if cell.formula is None else cell.formula.attrib
        if formula.get("t") == "array" and (span := _RANGE.fullmatch(formula.get("ref", ""))):
            last_rows |= dict.fromkeys(range(cell.column, column_number(span[1]) + 1), int(span[2]))
        if cell.kind == "e" or cell.formula is not None or cell.row <= last_rows.get(cell.column, 0):
            yield cell


def _has_no_value(cell: Cell, never_computed: bool) -> bool:
    """XlsxWriter stores 0 for a formula unless it is told the value. A computed text may be empty."""
    if cell.kind == "inlineStr":
        return False
    if never_computed:
        return cell.value in (None, "", "0")
    return cell.value is None or (cell.value == "" and cell.kind != "str")


def _error(cell: Cell, reading: Reading) -> str:
    """As the sheet shows it, such as #N/A. `--missing '#ERROR'` leaves out every kind."""
    shown = cell.value or ""
    return shown if MISSING.fullmatch(shown) and "#ERROR" not in reading.missing else "#ERROR"


def mark_cells_with_no_value(rows: Rows, archive: zipfile.ZipFile, xml: bytes, reading: Reading) -> None:
    """Calamine reads an error, and a formula that was never computed, as an empty cell or as 0."""
    if not _ERROR_OR_FORMULA.search(xml):
        return
    never_computed = _was_never_computed(archive)
    for cell in _results(xml):
        if cell.kind != "e" and not _has_no_value(cell, never_computed):
            continue
        rows += ([] for _ in range(cell.row - len(rows)))
        row = rows[cell.row - 1]
        row += [""] * (cell.column - len(row))
        row[cell.column - 1] = _error(cell, reading) if cell.kind == "e" else UNCOMPUTED
