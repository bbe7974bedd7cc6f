"""The rows of a sheet of an xlsx workbook, as text."""

import io
import re
import zipfile
import zlib
from itertools import zip_longest
from typing import Any, NamedTuple
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook

from cvartheory.interface.checks import within
from cvartheory.interface.errors import BadInput
from cvartheory.tables.cells import MAX_BYTES, MAX_CELLS, TOO_LARGE, Column, Reading, Rows, is_number
from cvartheory.tables.numerals import decimal_mark
from cvartheory.tables.worksheet import column_number, mark_cells_with_no_value, refuse_impossible_times

_FILLED = re.compile(rb'\sr="([A-Z]+)\d+"[^>]*(?<!/)>\s*<(?!/)')
_ROW = re.compile(rb'\sr="[A-Z]*(\d+)"')
_NUMERIC = re.compile(rb'<(\w+:)?c\b(?![^>]*t="(s|str|inlineStr)")[^>]*[^/]>')
_DAMAGED = (ValueError, KeyError, EOFError, SyntaxError, RuntimeError, zipfile.BadZipFile, zlib.error)


class _Sheet(NamedTuple):
    name: str
    xml: bytes
    hidden: bool


def _filled_sheets(archive: zipfile.ZipFile) -> list[_Sheet]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    sheets = []
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = targets[next(value for name, value in sheet.attrib.items() if name.endswith("}id"))]
        xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
        if re.search(rb"</(\w+:)?c>", xml):
            sheets.append(_Sheet(sheet.attrib["name"], xml, sheet.get("state", "visible") != "visible"))
    return sheets


def _refuse_sprawl(xml: bytes) -> None:
    """Refuse a sheet that is too large to read, since the reader fills in every cell up to the last one.

    The size that a sheet declares is of no use here, because it counts empty cells too.
    """
    filled = {*_FILLED.findall(xml)}
    last = max(xml.rfind(tag) for tag in (b"/v>", b":v>", b"/is>", b":is>", b"/f>"))
    row = _ROW.findall(xml, max(xml.rfind(b"row ", 0, last), 0), last)
    height = int(row[-1]) if row else 1
    width = max((column_number(letters.decode()) for letters in filled), default=1)
    if height * width > MAX_CELLS:
        raise BadInput(
            f"its cells with content reach row {height:,} and column {width:,}, above the limit of "
            f"{MAX_CELLS:,} cells; clear any stray cell far from the table, or {TOO_LARGE}"
        )


def _read(data: bytes, sheet: _Sheet) -> list[list[Any]]:
    _refuse_sprawl(sheet.xml)
    try:
        return CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name(sheet.name).to_python(False)
    except OverflowError:
        raise BadInput("a cell is formatted as a duration, and is too large; format it as a number") from None
    except BaseException as error:
        if type(error).__name__ == "PanicException":  # Rust's, which can't be imported
            raise RuntimeError(error) from None
        raise


def _as_text(cells: list[list[Any]], reading: Reading) -> Rows:
    """Only the numbers that are stored as text have a decimal mark. The others are written with the same."""
    texts = ([cell.strip() if type(cell) is str else "" for cell in column] for column in zip_longest(*cells))
    columns = [Column("", j, 1, column) for j, column in enumerate(texts, 1)]
    reading.decimal = mark = decimal_mark(columns, reading)

    def text(cell: object) -> str:
        return repr(cell).removesuffix(".0").replace(".", mark) if type(cell) is float else str(cell)

    return [[*map(text, row)] for row in cells]


def _has_numbers(data: bytes, sheet: _Sheet) -> bool:
    """They may be stored as text."""
    if _NUMERIC.search(sheet.xml):
        return True
    return any(is_number(str(cell).strip()) for row in _read(data, sheet) for cell in row)


def _chosen(data: bytes, sheets: list[_Sheet], reading: Reading) -> _Sheet:
    if reading.sheet is not None:
        fitting = [sheet for sheet in sheets if sheet.name == reading.sheet]
    else:
        fitting = [sheet for sheet in sheets if not sheet.hidden]
        if len(sheets) > 1:
            fitting = [sheet for sheet in fitting if _has_numbers(data, sheet)]
    if len(fitting) != 1:
        names = ", ".join(repr(sheet.name) + " (hidden)" * sheet.hidden for sheet in sheets)
        raise BadInput(f"its sheets with data are {names}; choose one with --sheet")
    if reading.sheet is None and len(sheets) > 1:
        reading.notes.append(f"{fitting[0].name!r} is the only visible sheet with numbers; see --sheet")
    return fitting[0]


def _sheet(data: bytes, reading: Reading) -> Rows:
    archive = zipfile.ZipFile(io.BytesIO(data))
    within("its unpacked size", sum(item.file_size for item in archive.infolist()), 5 * MAX_BYTES, TOO_LARGE)
    if not (sheets := _filled_sheets(archive)):
        return []
    sheet = _chosen(data, sheets, reading)
    refuse_impossible_times(archive, sheet.xml)
    rows = _as_text(_read(data, sheet), reading)
    mark_cells_with_no_value(rows, archive, sheet.xml, reading)
    return rows


def workbook_rows(data: bytes, reading: Reading) -> Rows:
    try:
        return _sheet(data, reading)
    except BadInput:
        raise
    except (*_DAMAGED, CalamineError) as error:
        raise BadInput(f"it is no readable xlsx workbook ({error}); save it as xlsx or CSV") from None
