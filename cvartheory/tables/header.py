"""Finds a table's header under any title, and cuts the rows into named columns."""

from itertools import count, islice, pairwise, zip_longest

from cvartheory.interface.checks import within
from cvartheory.interface.errors import BadInput
from cvartheory.tables import cells
from cvartheory.tables.cells import DATE, Column, Reading, Rows, is_data, is_number, is_value
from cvartheory.tables.sections import table_end

_LOOKED_AT = 200
_FLAG = "pass --header with the number of the row that names the columns, or --header 0 for none"

Top = dict[int, list[str]]  # the first rows that are not empty, by their numbers


def _top(rows: Rows, start: int = 1) -> Top:
    stripped = enumerate(([*map(str.strip, row)] for row in rows[start - 1 :]), start)
    return dict(islice(((number, row) for number, row in stripped if any(row)), _LOOKED_AT))


def _is_names(row: list[str]) -> bool:
    return not any(map(is_value, row))


def _without_title(top: Top) -> Top:
    """A title may hold numbers, as "Yields, 2024" does. An empty line parts it from a header over numbers."""
    for (_, above), (number, row) in pairwise(top.items()):
        is_a_header = _is_names(above) and sum(map(bool, above)) > 1
        if is_a_header or all(map(is_data, filter(None, above))):
            break  # the table has begun
        if number - 1 not in top and _is_names(row) and any(map(is_number, top.get(number + 1, ()))):
            return {later: row for later, row in top.items() if later >= number}
    return top


def _columns_with_numbers(top: Top) -> set[int]:
    return {j for row in top.values() for j, cell in enumerate(row) if is_number(cell)}


def _numeric_columns(top: Top) -> set[int]:
    """A title lies in the first column, an index may have no name, and a stray cell lies past the names."""
    held = _columns_with_numbers(top)
    if not held and any(cells.UNCOMPUTED in row for row in top.values()):
        raise BadInput(f"it holds no numbers, but formulas that were never computed; {cells.COMPUTE_IT}")
    if not held:
        raise BadInput("it holds no numbers; if its columns are not parted by commas, pass --delimiter")
    named = max((len(row) for row in top.values() if _is_names(row)), default=0)
    return {j for j in held if 0 < j < named} or held - {0} or {0}


def _cells_in(row: list[str], columns: set[int]) -> list[str]:
    return [cell for j, cell in enumerate(row) if j in columns and cell]


def _names_only_the_index(row: list[str]) -> bool:
    """Such a row closes a header of several levels, as pandas and yfinance write it.

    Price,Close,High
    Ticker,X,X
    Date,,
    """
    return bool(row) and not is_data(row[0]) and not any(row[1:])


def _certain_depth(top: Top, first: int) -> int:
    """The number of rows in a header, if it has several levels that are all full of words. Otherwise 1."""

    def is_a_level(row: list[str]) -> bool:
        return len(row) > 1 and all(row) and not any(map(is_number, row))

    levels = next(i for i in count() if not is_a_level(top.get(first + i, [])))
    return levels + 1 if levels > 1 and _names_only_the_index(top.get(first + levels, [])) else 1


def _possible_depth(top: Top, first: int) -> int:
    """The same where the names may be numbers or missing, so that only the user can tell them from values."""
    for levels in range(1, cells.DEEPEST):
        row, under = top.get(first + levels, []), top.get(first + levels + 1, [])
        if _names_only_the_index(row) and len(under) > 1:
            return levels + 1 if is_number(under[0]) or DATE.fullmatch(under[0]) else 1
        if not row or (is_data(row[0]) if row[0] else not _is_names(row)):
            break  # the values have begun
    return 1


def _last_row(rows: Rows, header: int, reading: Reading) -> int:
    """The number of the header's last row."""
    top = _top(rows, header)
    certain, possible = (header + depth(top, header) - 1 for depth in (_certain_depth, _possible_depth))
    if possible > certain and reading.header is None:
        raise BadInput(
            f"rows {header} to {possible} may be one header; if so, pass --header {header}, "
            f"or else remove row {possible}, which holds no value"
        )
    if possible > certain:
        reading.notes.append(f"rows {header} to {possible} are read as one header")
    return max(certain, possible)


def _numbers_as_names(top: Top, number: int) -> bool:
    """Whether a row with numbers in it names the columns: it has words too, or it heads an index or dates."""
    row, under = top[number], next((later[0] for n, later in top.items() if n > number), "")
    held = _columns_with_numbers(top)
    worded = not all(map(is_value, _cells_in(row, held)))
    return worded or bool(not row[0] and under) or bool(DATE.fullmatch(under) and not DATE.fullmatch(row[0]))


def _may_be_a_name(cell: str) -> bool:
    """Columns are often numbered, as 1 or (1)."""
    number = cells.undressed(cell).number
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
    top = _without_title(_top(rows))
    numeric = _numeric_columns(top)
    half_full = [n for n, row in top.items() if 2 * len(_cells_in(row, numeric)) > len(numeric)]
    wide = [n for n in half_full if not top[n][0].startswith("# ")] or [*top]  # "# " starts a comment
    first_data = next((n for n in wide if any(map(is_value, _cells_in(top[n], numeric)))), wide[-1])
    worded = [n for n in wide if n < first_data]
    if stacked := next((n for n in worded if _certain_depth(top, n) > 1), None):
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
    varied = [level[1:] for level in levels if len(set(level[1:])) > 1] or [level[1:] for level in levels]
    return [index, *map(" ".join, zip_longest(*varied, fillvalue=""))]


def _cut(body: Rows, names: list[str], header: int, first_row: int) -> list[Column]:
    within("the number of cells", len(names) * len(body), cells.MAX_CELLS, cells.TOO_LARGE)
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
