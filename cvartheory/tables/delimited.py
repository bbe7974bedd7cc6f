"""The rows of a CSV or TSV file, in whatever encoding and with whatever delimiter it was saved."""

import csv
import io
import logging
import re

from cvartheory.interface.errors import BadInput
from cvartheory.tables.cells import Reading, Rows, is_number

_NAMED = {"tab": "\t", "\\t": "\t", "space": " "}
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")


def _decode(data: bytes, reading: Reading) -> str:
    """A byte order mark decides, or else the first of the wanted encodings that fits.

    Latin-1 fits any bytes, so the library never goes on to guess with whatever detector is installed.
    """
    from bs4 import UnicodeDammit

    logging.getLogger("bs4.dammit").setLevel(logging.ERROR)  # it warns about an empty file
    wanted = [reading.encoding] if reading.encoding else ["utf-8", "cp1252"]
    decoded = UnicodeDammit(data, user_encodings=[*wanted, "latin-1"])
    text, marked = decoded.unicode_markup or "", decoded.detector.sniffed_encoding
    if decoded.original_encoding not in map(decoded.find_codec, [marked] if marked else wanted):
        raise BadInput(
            f"it is damaged, or is no text in {marked or ' or '.join(wanted)}; "
            "name its encoding with --encoding, such as cp1251"
        )
    if decoded.original_encoding == "cp1252" and not reading.encoding:
        reading.notes.append("not UTF-8, so read as cp1252; for any other encoding, pass --encoding")
    if "\0" in (text := text.rstrip("\0\x1a")):
        raise BadInput("it holds binary data; save it as CSV or xlsx, or name its encoding with --encoding")
    return text if text.isascii() else _INVISIBLE.sub("", text)


def _split(text: str, delimiter: str) -> Rows:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        return list(reader)
    except csv.Error as error:
        raise BadInput(f"line {reader.line_num} cannot be split ({error}); is a quote left open?") from None


def _refuse_open_quotes(text: str, rows: Rows, delimiter: str) -> None:
    """A quote that is left open swallows the rows after it, up to the next quote or the end of the file."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if len(rows) >= text.rstrip("\n").count("\n") + 1:
        return
    start, lines = 0, text.split("\n")
    for number, row in enumerate(rows, 1):
        end = start + 1 + sum(cell.count("\n") for cell in row)
        for cell in row:
            if "\n" not in cell.rstrip():
                continue
            closed = cell.replace('"', '""') + '"' in "\n".join(lines[start:end])
            swallowed = [line.split(delimiter) for line in cell.rstrip().split("\n")[1:]]
            whole = (cells for cells in swallowed if len(cells) >= max(len(row), 2))
            if not closed or any(is_number(item.strip()) for cells in whole for item in cells):
                raise BadInput(
                    f"row {number}: a quote opens there and swallows the {len(swallowed):,} lines after it; "
                    "close it or remove it"
                )
        start = end


def _delimiter(text: str, reading: Reading) -> str:
    """A tab, semicolon or bar wins where it parts at least as many numbers as a comma does."""
    lines = [line for line in text[:100_000].splitlines()[:200] if line.strip() and line[0] != "#"]

    def numbers(some: list[str], delimiter: str) -> int:
        rows = (row for line in some for row in _split(line.strip(), delimiter))
        return sum(is_number(cell.strip()) and "\t" not in cell.strip() for row in rows for cell in row)

    for delimiter in "\t;|":
        holding = [line for line in lines if delimiter in line]
        stray = delimiter == "\t" and all(len([*filter(str.strip, row.split("\t"))]) < 2 for row in holding)
        parted = numbers(holding, delimiter)
        if parted and not stray:
            by_commas, wins_ties = numbers(holding, ","), delimiter != "\t" or "," in text
            if parted > by_commas or (parted == by_commas and wins_ties):
                return delimiter
    return ";" if _is_one_column_with_commas(lines, reading) else ","


def _is_one_column_with_commas(lines: list[str], reading: Reading) -> bool:
    """Whether each line is one number with a decimal comma. It raises where a line may be two numbers."""
    body = [line.strip() for line in lines if is_number(line.strip())]
    heads = [line for line in lines if line.strip() not in body]
    one_column = all(re.fullmatch(r"[-+−]?[\d. ]+(,\d+)?([eE].*)?", line) for line in body)
    if one_column and any("," in line for line in body) and not any("," in line for line in heads):
        if reading.decimal == ",":
            return True
        if not any(re.search(r"\.\d{1,2}\b|\.\d{4}|,.*\.", line) for line in body):
            example = next(line for line in body if "," in line)
            raise BadInput(f"{example!r} may be one number or two; pass --decimal , or --delimiter ,")
    return False


def delimited_rows(data: bytes, reading: Reading) -> Rows:
    """This sets `reading.delimiter`."""
    text = _decode(data, reading)
    if declared := re.match(r'"?sep=(.)"?[ ,;\t]*(?=[\r\n])', text, re.IGNORECASE):
        text, reading.delimiter = text[declared.end() :], reading.delimiter or declared[1]
    given = reading.delimiter or _delimiter(text, reading)
    reading.delimiter = delimiter = _NAMED.get(given, given)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise BadInput(f"--delimiter must be one character, tab or space, got {given!r}")
    rows = _split(text, delimiter)
    if '"' in text:
        _refuse_open_quotes(text, rows, delimiter)
    return rows
