"""The rows of a sheet of an xlsx workbook, as text."""

import io
import re
import zipfile
import zlib
from xml.etree import ElementTree

from cvartheory._checks import within
from cvartheory._errors import BadInput
from cvartheory.tables.cells import MAX_BYTES, MAX_CELLS, TOO_LARGE, Reading, Rows

# Calamine reads an error, and a formula that was never computed, as an empty cell.
_NO_VALUE = re.compile(rb'\bt="e"|(?:</f>|<f\b[^>]*/>)(?:<v ?/>|<v></v>)?</c>')
_FILLED = re.compile(rb'\sr="([A-Z]+)\d+"[^>]*(?<!/)>\s*<(?!/)')
_ROW = re.compile(rb'\sr="[A-Z]*(\d+)"')
_NUMERIC = re.compile(rb'<(\w+:)?c\b(?![^>]*t="(s|str|inlineStr)")[^>]*[^/]>')


def _column(letters: bytes) -> int:
    """The number of a column such as B or AA, from 1."""
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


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
    width = max(map(_column, filled), default=1)
    if height * width > MAX_CELLS:
        raise BadInput(
            f"its cells with content reach row {height:,} and column {width:,}, above the limit of "
            f"{MAX_CELLS:,} cells; clear any stray cell far from the table, or {TOO_LARGE}"
        )


def _text(cell: object) -> str:
    return repr(cell).removesuffix(".0") if type(cell) is float else str(cell)


def _sheet(data: bytes, reading: Reading) -> Rows:
    from python_calamine import CalamineWorkbook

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
    cells = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name(name).to_python(False)
    rows = [[*map(_text, row)] for row in cells]
    if b't="e"' in xml or b"<f" in xml:
        _mark_cells_with_no_value(rows, xml)
    return rows


def _mark_cells_with_no_value(rows: Rows, xml: bytes) -> None:
    for found in _NO_VALUE.finditer(xml):
        start = xml.rfind(b"<c ", 0, found.start())
        tag = xml[start : xml.index(b">", start)]
        if b't="str"' not in tag and (reference := re.search(rb'r="([A-Z]+)(\d+)"', tag)):
            letters, digits = reference.groups()
            row, column = int(digits), _column(letters)
            rows += ([] for _ in range(row - len(rows)))
            rows[row - 1] += [""] * (column - len(rows[row - 1]))
            rows[row - 1][column - 1] = "#ERROR" if b't="e"' in tag else "#UNCOMPUTED-FORMULA"


def workbook_rows(data: bytes, reading: Reading) -> Rows:
    from python_calamine import CalamineError

    try:
        return _sheet(data, reading)
    except (
        zipfile.BadZipFile,
        zlib.error,
        KeyError,
        EOFError,
        SyntaxError,
        RuntimeError,
        CalamineError,
    ) as error:
        raise BadInput(f"it is no readable xlsx workbook ({error}); save it as xlsx or CSV") from None
