"""Finds a table's header under any title, and cuts the rows into named columns."""

from collections import Counter
from dataclasses import dataclass
from itertools import islice

from cvartheory._checks import within
from cvartheory._errors import BadInput
from cvartheory.tables.cells import DATE, MAX_CELLS, TOO_LARGE, Reading, Rows, is_number, is_value

_LOOKED_AT = 200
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


def _find(rows: Rows, reading: Reading) -> int:
    """The number of the header's row, or 0."""
    filled = ((number, [cell.strip() for cell in row]) for number, row in enumerate(rows, 1))
    top = dict(islice(((number, row) for number, row in filled if any(row)), _LOOKED_AT))
    counts = Counter(j for row in top.values() for j, cell in enumerate(row) if is_number(cell))
    if not counts:
        raise BadInput("it holds no numbers; if its columns are not parted by commas, pass --delimiter")
    named = max((len(row) for row in top.values() if not any(map(is_value, row))), default=0)
    # A title lies in the first column, an index may have no name, and a stray cell lies past the names.
    numeric = {j for j in counts if 0 < j < named} or set(counts) - {0} or {0}

    def over_numbers(number: int) -> list[str]:
        return [cell for j, cell in enumerate(top[number]) if j in numeric and cell]

    wide = [n for n in top if 2 * len(over_numbers(n)) > len(numeric) and top[n][0][:2] != "# "] or [*top]
    first_data = next((n for n in wide if any(map(is_value, over_numbers(n)))), wide[-1])
    worded = [n for n in wide if n < first_data]
    if len(worded) > 1 and worded[-1] - worded[-2] == 1:
        raise BadInput(f"rows {worded[-2]} and {worded[-1]} both hold text where numbers belong; {_FLAG}")
    if worded:
        return worded[-1]

    row, below = top[first_data], [top[n] for n in top if n > first_data]
    under_first = below[0][0] if below else ""
    if not all(is_value(cell) for j, cell in enumerate(row) if j in counts and cell):
        return first_data
    if (not row[0] and under_first) or (DATE.fullmatch(under_first) and not DATE.fullmatch(row[0])):
        return first_data  # numbers as names, beside an index or dates
    above = [n for n in top if n < first_data]
    if above and not any(map(is_value, top[above[-1]])):
        return above[-1]
    if above or all(cell.isdigit() for cell in over_numbers(first_data)) or not all(map(is_number, row)):
        raise BadInput(f"row {first_data} may be names or values; {_FLAG}")
    reading.notes.append("no header found, so the first row counts as values; if it is one, pass --header")
    return 0


def named_columns(rows: Rows, reading: Reading) -> list[Column]:
    header = _find(rows, reading) if reading.header is None else reading.header
    if not 0 <= header < len(rows):
        raise BadInput(f"it has no rows under row {header}")
    if title := sum(any(map(str.strip, row)) for row in rows[: max(header - 1, 0)]):
        reading.notes.append(f"row {header} is the header, and the {title} above it left out; see --header")
    body = rows[header:]
    width = max(map(len, body))
    names = [" ".join(cell.split()) for cell in rows[header - 1]] if header else [""] * width
    within("the number of cells", len(names) * len(body), MAX_CELLS, TOO_LARGE)
    for number, row in enumerate(body if width > len(names) else (), header + 1):
        if any(map(str.strip, row[len(names) :])):
            raise BadInput(
                f"row {number} has more cells than the {len(names)} of the header in row {header}; "
                "name every column, or see --delimiter, --decimal and --header"
            )
    return [
        Column(name, j + 1, header + 1, [row[j].strip() if j < len(row) else "" for row in body])
        for j, name in enumerate(names)
    ]
