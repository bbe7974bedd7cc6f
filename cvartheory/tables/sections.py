"""Finds where a table ends: at a footer, or at the next table in the same file."""

from collections.abc import Iterator

from cvartheory.interface.errors import BadInput
from cvartheory.tables.cells import Reading, Rows, is_data, is_number


def _filled(row: list[str]) -> list[str]:
    return [cell for cell in map(str.strip, row) if cell]


def _only_words(row: list[str], reading: Reading) -> bool:
    cells = _filled(row)
    return bool(cells) and not any(is_data(cell) or cell in reading.missing for cell in cells)


def _later_headers(rows: Rows, header: int, reading: Reading) -> Iterator[int]:
    """The numbers of the rows that repeat the header, or that name columns after an empty line."""
    names, last_name = _filled(rows[header - 1]), rows[header - 1][-1:]
    parted = False
    for number, row in enumerate(rows[header:], header + 1):
        if not (parted or row[-1:] == last_name or not row or not row[-1].strip()):
            continue  # the usual row, which must be quick
        cells, below = _filled(row), rows[number] if number < len(rows) else []
        words = parted and len(cells) >= min(len(names), 2) and _only_words(row, reading)
        repeated = cells == names and not any(map(is_number, names))
        if repeated or (words and any(map(is_number, _filled(below)))):
            yield number
        parted = not cells or (parted and _only_words(row, reading))


def table_end(rows: Rows, header: int, first: int, reading: Reading) -> int:
    """The number of the table's last row.

    Its header is in row `header`, and its values start after row `first`.
    """
    later = [number for number in _later_headers(rows, header, reading) if number > first] if header else []
    if later and reading.header is None:
        choices = " or ".join(f"--header {number}" for number in [header, *later][:5])
        count = "two" if len(later) == 1 else len(later) + 1
        raise BadInput(
            f"it holds {count} tables, as row {later[0]} is a header too; choose one with {choices}"
        )
    end = last = later[0] - 1 if later else len(rows)
    while last > first and (not _filled(rows[last - 1]) or _only_words(rows[last - 1], reading)):
        last -= 1
    if later:
        reading.notes.append(f"another table starts in row {later[0]}, so the rows after {last} are left out")
        return last
    # Words that follow an empty line, in the first of several columns alone, are a footer.
    footer = [row for row in rows[last:end] if _filled(row)]
    in_first_column = not any(_filled(row[1:]) for row in footer)
    if footer and in_first_column and not _filled(rows[last]) and len(rows[first - 1]) > 1:
        reading.notes.append(f"the text after row {last} is a footer, and left out")
        return last
    return end
