"""The rows of a sheet of an xlsx workbook, as text."""

import io
import re
import zipfile
import zlib
from xml.etree import ElementTree

from cvartheory._checks import within
from cvartheory._errors import BadInput
from cvartheory.tables.cells import MAX_BYTES, MAX_CELLS, TOO_LARGE, Reading, Rows
from cvartheory.tables.worksheet import column_number, mark_cells_with_no_value, refuse_impossible_times

_FILLED = re.compile(rb'\sr="([A-Z]+)\d+"[^>]*(?<!/)>\s*<(?!/)')
_ROW = re.compile(rb'\sr="[A-Z]*(\d+)"')
_NUMERIC = re.compile(rb'<(\w+:)?c\b(?![^>]*t="(s|str|inlineStr)")[^>]*[^/]>')


def _parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """The file that holds each sheet."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = targets[next(value for name, value in sheet.attrib.items() if name.endswith("}id"))]
        parts[sheet.attrib["name"]] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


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


def _text(cell: object) -> str:
    return repr(cell).removesuffix(".0") if type(cell) is float else str(cell)


def _read(data: bytes, name: str) -> Rows:
    from python_calamine import CalamineWorkbook

    try:
        cells = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name(name).to_python(False)
    except OverflowError:
        raise BadInput("a cell is formatted as a duration, and is too large; format it as a number") from None
    except BaseException as error:
        if type(error).__name__ == "PanicException":  # Rust's, which can't be imported
            raise RuntimeError(error) from None
        raise
    return [[*map(_text, row)] for row in cells]


def _sheet(data: bytes, reading: Reading) -> Rows:
    archive = zipfile.ZipFile(io.BytesIO(data))
    within("its unpacked size", sum(item.file_size for item in archive.infolist()), 5 * MAX_BYTES, TOO_LARGE)
    sheets = {name: archive.read(part) for name, part in _parts(archive).items()}
    filled = [name for name, xml in sheets.items() if re.search(rb"</(\w+:)?c>", xml)]
    if not filled:
        return []
    numeric = [name for name in filled if _NUMERIC.search(sheets[name])]
    if reading.sheet is None and len(filled) > 1 and len(numeric) == 1:
        reading.sheet = numeric[0]
        reading.notes.append(f"only the sheet {numeric[0]!r} has numbers, so it alone is read; see --sheet")
    if reading.sheet not in filled and (reading.sheet is not None or len(filled) > 1):
        raise BadInput(f"its sheets with data are {', '.join(map(repr, filled))}; choose one with --sheet")
    name = reading.sheet or filled[0]
    xml = sheets[name]
    _refuse_sprawl(xml)
    refuse_impossible_times(archive, xml)
    rows = _read(data, name)
    mark_cells_with_no_value(rows, archive, xml, reading)
    return rows


def workbook_rows(data: bytes, reading: Reading) -> Rows:
    from python_calamine import CalamineError

    try:
        return _sheet(data, reading)
    except BadInput:
        raise
    except (
        ValueError,
        zipfile.BadZipFile,
        zlib.error,
        KeyError,
        EOFError,
        SyntaxError,
        RuntimeError,
        CalamineError,
    ) as error:
        raise BadInput(f"it is no readable xlsx workbook ({error}); save it as xlsx or CSV") from None
