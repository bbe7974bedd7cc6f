"""What the table reader's parts share: its options, and what a cell looks like."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

Rows = list[list[str]]

MAX_BYTES = 200_000_000
MAX_CELLS = 30_000_000
DEEPEST = 5  # rows of a header
TOO_LARGE = "load it in Python and pass the arrays to cvartheory"
UNCOMPUTED = "#UNCOMPUTED-FORMULA"  # stands in the cell of such a formula
COMPUTE_IT = "open the workbook in Excel, or press Ctrl+Shift+F9 on it in LibreOffice, and save it"

_MONTH = r"(jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
_DAY = (
    r"\d{1,4}(?P<mark>[-/.] ?)\d\d?(?P=mark)\d{1,4}\.?|\d{4}-(\d\d|[QW]\d\d?)|\d\d?/\d{4}"
    rf"|[\w ,.-]{{0,20}}\b{_MONTH}[ ,-]+\d[\d ,]{{0,10}}"
)
_TIME = r"\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m|z|utc|[+-]\d\d:?\d\d)?"
DATE = re.compile(rf"(?!\d{{1,3}}\.\d{{3}}\.)({_DAY})(,?[ T]{_TIME})?|{_TIME}", re.IGNORECASE)
NUMBER = re.compile(r"[-+−]?[.,]?\d[\d.,'’\s]*(e[-+−]?\d+)?", re.IGNORECASE)  # in some convention
MISSING = re.compile(r"#[A-Z].*|[-+]?(n[/.]?a\.?|<na>|nan|null|none|missing|[-–—]+|\?|\.+)", re.IGNORECASE)
_BAD_NUMBER = re.compile(rf"\W*\d.*|[-+]?inf(inity)?|{MISSING.pattern}", re.IGNORECASE)
_UNIT = re.compile(r"\s*[%‰$€£¥]\s*")
_NEGATIVE = re.compile(r"\(\s*([\d.,][^()]*?)\s*\)|([\d.,].*\d)[-−]")


@dataclass
class Reading:
    """The user's flags, and the notes that tell them what was assumed or left out."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    header: int | None = None
    columns: list[str] | None = None
    arm_column: str | None = None
    value_column: str | None = None
    missing: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)  # of each arm, such as "%"


@dataclass(frozen=True, eq=False)
class Column:
    """`cells[0]` lies in row `first_row` of the file. Rows and positions count from 1."""

    name: str
    position: int
    first_row: int
    cells: list[str]

    @property
    def label(self) -> str:
        return self.name or f"column {self.position}"

    def place(self, i: int) -> str:
        return f"row {self.first_row + i}, column {self.name or self.position!r}"


class Undressed(NamedTuple):
    number: str  # with a leading minus for (1.5) or 1.5-, as accounts print it
    unit: str


def undressed(cell: str) -> Undressed:
    unit = _UNIT.search(cell)
    if unit and not (re.search(r"\d", cell[: unit.start()]) and re.search(r"\d", cell[unit.end() :])):
        cell = cell[: unit.start()] + cell[unit.end() :]
    if negative := _NEGATIVE.fullmatch(cell):
        cell = f"-{negative[1] or negative[2]}"
    return Undressed(cell, unit[0].strip() if unit else "")


def is_number(cell: str) -> bool:
    is_numeral = NUMBER.fullmatch(cell) or NUMBER.fullmatch(undressed(cell).number)
    return bool(is_numeral) and not DATE.fullmatch(cell)


def is_value(cell: str) -> bool:
    """Whether a cell is meant as a number, though it may be a bad one such as NA or 5 kg."""
    return bool(_BAD_NUMBER.fullmatch(cell)) and not DATE.fullmatch(cell)


def is_data(cell: str) -> bool:
    """Whether it is a value or a date, and so no name."""
    return bool(_BAD_NUMBER.fullmatch(cell) or DATE.fullmatch(cell))
