"""Finds a table's header under any title, and cuts the rows into named columns."""

from dataclasses import dataclass
from itertools import islice, zip_longest

from cvartheory._checks import within
from cvartheory._errors import BadInput
from cvartheory.tables.cells import (
    COMPUTE_IT,
    DATE,
    MAX_CELLS,
    TOO_LARGE,
    UNCOMPUTED,
    Reading,
    Rows,
    is_number,
    is_value,
    undressed,
)
from cvartheory.tables.sections import table_end

_LOOKED_AT = 200
_DEEPEST = 5  # rows of a header
_FLAG = "pass --header with the number of the row that names the columns, or --header 0 for none"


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


def refuse_as_a_name(column: Column, i: int) -> None:
    """A word above a column's first number is likely to be the last row of a header that was cut short."""
    if (
        i < _DEEPEST
        and not any(map(is_value, column.cells[: i + 1]))
        and any(map(is_number, column.cells[i:]))
    ):
        raise BadInput(
            f"{column.place(i)}: {column.cells[i][:40]!r} is not a number; if that row names the columns, "
            f"pass --header {column.first_row + i}; if it is a unit, pass --missing {column.cells[i][:40]!r}"
        )


Top = dict[int, list[str]]  # the first rows that are not empty, by their numbers


def _top(rows: Rows, start: int = 1) -> Top:
    filled = ((number, [cell.strip() for cell in row]) for number, row in enumerate(rows[start - 1 :], start))
    return dict(islice(((number, row) for number, row in filled if any(row)), _LOOKED_AT))


def _is_names(row: list[str]) -> bool:
    return not any(map(is_value, row))


def _without_preamble(top: Top) -> Top:
    """A title may hold numbers, as "Yields, 2024" does. An empty line parts it from a header over numbers."""
    for number, row in top.items():
        above = [top[n] for n in top if n < number]
        if above and all(is_value(cell) or DATE.fullmatch(cell) for cell in above[-1] if cell):
            return top  # that row is data
        headed = any(_is_names(r) and sum(map(bool, r)) > 1 for r in above)
        starts = number - 1 not in top and _is_names(row) and any(map(is_number, top.get(number + 1, ())))
        if above and starts and not headed:
            return {n: cells for n, cells in top.items() if n >= number}
    return top


def _numeric_columns(top: Top) -> set[int]:
    """A title lies in the first column, an index may have no name, and a stray cell lies past the names."""
    held = {j for row in top.values() for j, cell in enumerate(row) if is_number(cell)}
    if not held and any(UNCOMPUTED in row for row in top.values()):
        raise BadInput(f"it holds no numbers, but formulas that were never computed; {COMPUTE_IT}")
    if not held:
        raise BadInput("it holds no numbers; if its columns are not parted by commas, pass --delimiter")
    named = max((len(row) for row in top.values() if _is_names(row)), default=0)
    return {j for j in held if 0 < j < named} or held - {0} or {0}


def _cells_in(row: list[str], columns: set[int]) -> list[str]:
    return [cell for j, cell in enumerate(row) if j in columns and cell]


def _levels(top: Top, first: int) -> int:
    """The number of rows that a header takes.

    With several levels of names, pandas ends the header with a row that holds only the index's name.
    """
    last = first
    while last in top and len(top[last]) > 1 and all(top[last]) and not any(map(is_number, top[last])):
        last += 1
    closed = last > first + 1 and last in top and not any(top[last][1:]) and _is_names(top[last])
    return last - first + 1 if closed and not DATE.fullmatch(top[last][0]) else 1


def _possible_levels(top: Top, first: int) -> int:
    """The same where the names may be numbers or missing, so that only the user can tell them from values."""
    for last in range(first + 1, first + _DEEPEST):
        if last not in top or is_value(index := top[last][0]) or DATE.fullmatch(index):
            break
        under = top.get(last + 1, [""])
        if index and not any(top[last][1:]) and len(under) > 1:
            return last - first + 1 if is_number(under[0]) or DATE.fullmatch(under[0]) else 1
        if not index and any(map(is_value, top[last])):
            break
    return 1


def _last_row(rows: Rows, header: int, reading: Reading) -> int:
    """The number of the header's last row."""
    top = _top(rows, header)
    levels, possible = _levels(top, header), _possible_levels(top, header)
    if possible > levels and reading.header is None:
        raise BadInput(
            f"rows {header} to {header + possible - 1} may be one header; if so, pass --header {header}, "
            f"or else remove row {header + possible - 1}, which holds no value"
        )
    if possible > levels:
        reading.notes.append(f"rows {header} to {header + possible - 1} are read as one header")
    return header - 1 + max(levels, possible)


def _numbers_as_names(top: Top, number: int) -> bool:
    """Whether a row with numbers in it names the columns: it has words too, or it heads an index or dates."""
    row, under = top[number], next((cells[0] for n, cells in top.items() if n > number), "")
    held = {j for cells in top.values() for j, cell in enumerate(cells) if is_number(cell)}
    worded = not all(map(is_value, _cells_in(row, held)))
    return worded or bool(not row[0] and under) or bool(DATE.fullmatch(under) and not DATE.fullmatch(row[0]))


def _may_be_a_name(cell: str) -> bool:
    """Columns are often numbered, as 1 or (1)."""
    number = undressed(cell).number
    return (number.lstrip("-") if cell.startswith("(") else number).isdigit()


def _without_names(top: Top, first_data: int, numeric: set[int], reading: Reading) -> int:
    """No row has words over most of the numbers. The header is then a shorter row above them, or absent."""
    above, row = [n for n in top if n < first_data], top[first_data]
    if above and _is_names(top[above[-1]]):
        return above[-1]
    whole = all(map(_may_be_a_name, _cells_in(row, numeric)))
    if above or whole or not all(map(is_number, row)):
        raise BadInput(f"row {first_data} may be names or values; {_FLAG}")
    reading.notes.append("no header found, so the first row counts as values; if it is one, pass --header")
    return 0


def _find(rows: Rows, reading: Reading) -> int:
    """The number of the header's first row, or 0."""
    top = _without_preamble(_top(rows))
    numeric = _numeric_columns(top)
    wide = [
        n for n, row in top.items() if 2 * len(_cells_in(row, numeric)) > len(numeric) and row[0][:2] != "# "
    ]
    wide = wide or [*top]
    first_data = next((n for n in wide if any(map(is_value, _cells_in(top[n], numeric)))), wide[-1])
    worded = [n for n in wide if n < first_data]
    if stacked := next((n for n in worded if _levels(top, n) > 1), None):
        return stacked
    if len(worded) > 1 and worded[-1] - worded[-2] == 1:
        raise BadInput(f"rows {worded[-2]} and {worded[-1]} both hold text where numbers belong; {_FLAG}")
    if worded:
        return worded[-1]
    if _numbers_as_names(top, first_data):
        return first_data
    return _without_names(top, first_data, numeric, reading)


def _names(stack: Rows) -> list[str]:
    """A name from each level of the header, but for a level that is the same in every column."""
    levels = [[" ".join(cell.split()) for cell in row] for row in stack]
    if len(levels) == 1:
        return levels[0]
    *levels, (index, *_) = levels
    telling = [level[1:] for level in levels if len(set(level[1:])) > 1] or [level[1:] for level in levels]
    return [index, *map(" ".join, zip_longest(*telling, fillvalue=""))]


def _cut(body: Rows, names: list[str], header: int, first_row: int) -> list[Column]:
    within("the number of cells", len(names) * len(body), MAX_CELLS, TOO_LARGE)
    for number, row in enumerate(body, first_row):
        if len(row) > len(names) and any(map(str.strip, row[len(names) :])):
            raise BadInput(
                f"row {number} has more cells than the {len(names)} of the header in row {header}; "
                "name every column, or see --delimiter, --decimal and --header"
            )
    return [
        Column(name, j + 1, first_row, [row[j].strip() if j < len(row) else "" for row in body])
        for j, name in enumerate(names)
    ]


def named_columns(rows: Rows, reading: Reading) -> list[Column]:
    header = _find(rows, reading) if reading.header is None else reading.header
    if not 0 <= header < len(rows):
        raise BadInput(f"it has no rows under row {header}")
    if title := sum(any(map(str.strip, row)) for row in rows[: max(header - 1, 0)]):
        reading.notes.append(f"row {header} is the header, and the {title} above it left out; see --header")
    last = _last_row(rows, header, reading) if header else 0
    body = rows[last : table_end(rows, header, last, reading)]
    names = _names(rows[header - 1 : last]) if header else [""] * max(map(len, body), default=0)
    return _cut(body, names, header, last + 1)
