"""What each column of a table is for: an arm, the arms' names, or only a label of the rows."""

import re
from collections import defaultdict
from collections.abc import Callable
from itertools import islice, pairwise

from cvartheory.interface.errors import BadInput
from cvartheory.tables.cells import DATE, Column, Reading, is_number, is_value

_COUNTER = re.compile(
    r"|#|[int]|(row|record|sample|obs|line)?[ _]?(index|idx|id|no\.?|nr\.?|num|number)|row|unnamed: 0|\.\.\.1"
    r"|obs|observation|sample|year|season|month|week|day|time|step|round|run|trial|rep|replicate|seed",
    re.IGNORECASE,
)
_MAY_BE_MEASURED = re.compile(
    r"[int]|obs|observation|sample|month|week|day|time|step|round|run", re.IGNORECASE
)
_MONEY = re.compile(r"([A-Z]{3} ?|[A-Z]{1,2}\$ ?|[kK]r\.? ?|Fr\. ?)-?\d[\d .,'’]*[.,]\d+")
_DATED = re.compile(
    r"date|datum|fecha|timestamp|datetime|(yy){1,2}[-_ ]?(mm([-_ ]?dd)?|q|ww)"
    r"|year[-_ ]?(mon(th)?|qtr|quarter|week)",
    re.IGNORECASE,
)
_PERIOD = re.compile(r"(1[89]|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])?")  # as in 202401 or 20240131
_QUARTER_OR_WEEK = re.compile(r"(1[89]|20)\d\d([1-4]|[0-5]\d)")
_TIMELY = re.compile(r".*(date|period|month|day|time|quarter|qtr|week).*|ymd?|dt|caldt", re.IGNORECASE)
_ARM = re.compile(r"(arm|action)s?([ _]?(id|name))?", re.IGNORECASE)
_GROUP = re.compile(r"(group|treatment|variant|variable)s?([ _]?(id|name))?", re.IGNORECASE)
_REMARK = re.compile(r"(remark|comment|note)s?", re.IGNORECASE)
_SUMMARY = re.compile(r"(grand |sub)?(total|sum|mean|average|median)s?:?", re.IGNORECASE)
_FLAGS = "name the arms with --columns, or pass --arm-column and --value-column for long form"


def _mostly(test: Callable[[str], object], cells: list[str]) -> bool:
    return 2 * sum(map(bool, map(test, cells))) > len(cells)


def _is_named_as_groups(column: Column, cells: list[str]) -> bool:
    """Whether the header says that the column holds the arms' names."""
    numeric, distinct = _mostly(is_number, cells), len(set(cells))
    if _ARM.fullmatch(column.name):
        return not (numeric and distinct == len(cells))
    if _GROUP.fullmatch(column.name) and numeric and 2 * distinct <= len(cells):
        raise BadInput(f"column {column.label!r} may be an arm or the arms' names; {_FLAGS}")
    return bool(_GROUP.fullmatch(column.name)) and not numeric


def _is_index(column: Column, cells: list[str]) -> bool:
    """Whether a column of numbers only counts the rows."""
    whole = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 20]
    if len(whole) < max(len(cells) - 1, 2):  # a last row may be a total
        return False
    steps, first = {b - a for a, b in pairwise(whole)}, column.position == 1
    if _COUNTER.fullmatch(column.name) and (column.name or first):
        distinct = len(set(cells)) == len(cells)
        in_order = min(steps) > 0 or not _MAY_BE_MEASURED.fullmatch(column.name)
        if steps == {1} or (first and distinct and in_order):
            return True
        if len(column.name) > 1:
            raise BadInput(f"column {column.label!r} may be an arm or only a label; {_FLAGS}")
    if steps == {1} and first and len(whole) >= 20:
        raise BadInput(f"column {column.label!r} counts up by 1, so it may be a row index; {_FLAGS}")
    return False


def _is_periods(column: Column, cells: list[str]) -> bool:
    """Whether a column holds periods that are written as numbers.

    A few values may look so by chance, so either the name or their order must bear it out.
    """
    if _TIMELY.fullmatch(column.name) or (not column.name and column.position == 1):
        return all(_PERIOD.fullmatch(cell) or _QUARTER_OR_WEEK.fullmatch(cell) for cell in cells)
    in_order = len(set(cells)) >= 4 and cells in (sorted(cells), sorted(cells, reverse=True))
    return in_order and all(map(_PERIOD.fullmatch, cells))


def _kind(column: Column) -> str:
    """One of dates, index, labels (one a row), groups (names that repeat) and values."""
    cells = [*islice(filter(None, column.cells), 1000)]
    if _is_named_as_groups(column, cells):
        return "groups"
    if _mostly(DATE.fullmatch, cells) or _DATED.fullmatch(column.name) or _is_periods(column, cells):
        return "dates"
    if not (_mostly(is_value, cells) or _mostly(_MONEY.fullmatch, cells) or any(map(is_number, cells))):
        return "labels" if len(set(cells)) == len(cells) or _REMARK.fullmatch(column.name) else "groups"
    return "index" if _is_index(column, cells) else "values"


def _refuse_summaries(column: Column, kind: str) -> None:
    """A row of totals would pass for one more sample."""
    last = max(i for i, cell in enumerate(column.cells) if cell)
    for i in range(max(last - 5, 0), last + 1):
        cell = column.cells[i]
        if _SUMMARY.fullmatch(cell) or (kind == "index" and cell and not cell.isdecimal()):
            raise BadInput(f"{column.place(i)}: {cell[:40]!r} marks a row that is no sample; remove it")


def _named(columns: list[Column], name: str, flag: str) -> Column:
    found = [column for column in columns if column.label == name.strip()]
    if len(found) != 1:
        names = ", ".join(repr(column.label) for column in columns[:20])
        raise BadInput(f"{flag} {name!r} must name exactly one column, and they are {names}")
    return found[0]


def _by_kind(columns: list[Column], taken: list[Column | None], reading: Reading) -> dict[str, list[Column]]:
    """The columns that no flag has `taken`, under their kinds."""
    filled = [column for column in columns if any(column.cells)]
    reading.notes += [
        f"column {c.name!r} is empty, and left out" for c in columns if c.name and c not in filled
    ]
    kinds = defaultdict(list)
    for column in filled:
        if column in taken:
            continue
        kind = "values" if len(filled) == 1 or reading.header == 0 else _kind(column)
        if kind != "values":
            _refuse_summaries(column, kind)
        kinds[kind].append(column)
    return kinds


def _single_group(groups: list[Column], values: list[Column], reading: Reading) -> Column | None:
    """Long form needs exactly one column of names and one of values."""
    if not values:
        raise BadInput(f"it has no column of values; {_FLAGS}")
    if groups and (len(groups) > 1 or len(values) > 1):
        raise BadInput(f"column {groups[0].label!r} holds names that repeat, beside other columns; {_FLAGS}")
    if reading.value_column and not groups:
        raise BadInput("--value-column needs --arm-column here")
    return groups[0] if groups else None


def assign(columns: list[Column], reading: Reading) -> tuple[Column | None, list[Column]]:
    """The column of arm names, if the table is in long form, and the columns of values."""
    if reading.columns:
        if reading.arm_column or reading.value_column:
            raise BadInput("--columns does not go with --arm-column or --value-column, which read long form")
        return None, [_named(columns, name, "--columns") for name in reading.columns]
    arm = _named(columns, reading.arm_column, "--arm-column") if reading.arm_column else None
    value = _named(columns, reading.value_column, "--value-column") if reading.value_column else None
    if arm and value:
        return arm, [value]
    kinds = _by_kind(columns, [arm, value], reading)
    others = kinds.pop("values", [])
    groups = [arm] if arm else kinds.pop("groups", [])
    values = [value] if value else others
    for kind, unused in kinds.items():
        what = {"index": "a row index", "dates": "dates"}.get(kind, "text")
        reading.notes += [f"column {one.label!r} is {what}, and left out; see --columns" for one in unused]
    return _single_group(groups, values, reading), values
