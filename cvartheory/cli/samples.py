"""The flags of the commands that read a user's table."""

import csv
import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from cvartheory.cli.output import note
from cvartheory.interface.checks import Array
from cvartheory.interface.errors import BadInput
from cvartheory.tables.cells import Reading
from cvartheory.tables.table import read_arms

FILE = "A CSV, TSV or xlsx file: one column for each arm, or a column of names and one of values."
File = Annotated[Path, Argument(help=FILE)]
_FLAGS = {
    "encoding": Annotated[str | None, Option(help="The encoding of a text file, such as cp1252.")],
    "delimiter": Annotated[str | None, Option(help="What separates the cells: one character, tab or space.")],
    "decimal": Annotated[str | None, Option(help="The decimal mark: a point or a comma.")],
    "sheet": Annotated[str | None, Option(help="The name of a workbook's sheet.")],
    "header": Annotated[int | None, Option(min=0, help="The row that names the columns, or 0 for none.")],
    "columns": Annotated[str | None, Option(help="The columns that are arms, such as a,b.")],
    "arm_column": Annotated[str | None, Option(help="The column of the arms' names, if the table has one.")],
    "value_column": Annotated[str | None, Option(help="The column of the values beside those names.")],
    "missing": Annotated[list[str] | None, Option(help="Text that marks a missing value, such as NA.")],
}


def names(text: str | None) -> list[str] | None:
    """A list that is parted by commas. A name that holds one goes in double quotes."""
    return next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True)) if text else None


def reads_a_table(command: Callable[..., None]) -> Callable[..., None]:
    """Typer sees the table's flags in place of the command's `reading`, which gathers them."""

    @functools.wraps(command)
    def with_flags(**given: Any) -> None:
        flags = {name: given.pop(name) for name in _FLAGS}
        flags |= {"columns": names(flags["columns"]), "missing": flags["missing"] or []}
        command(reading=Reading(**flags), **given)

    kept = [one for one in inspect.signature(command).parameters.values() if one.name != "reading"]
    added = [
        inspect.Parameter(n, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=a)
        for n, a in _FLAGS.items()
    ]
    with_flags.__signature__ = inspect.Signature([*kept, *added])  # type: ignore[attr-defined]
    with_flags.__annotations__ = {one.name: one.annotation for one in (*kept, *added)}
    return with_flags


def load(file: Path, reading: Reading) -> dict[str, Array]:

    arms = read_arms(file, reading)
    for text in reading.notes:
        note(f"note: {text}")
    return arms


def require_one_unit(reading: Reading) -> None:
    if len(units := set(reading.units.values())) > 1:
        shown = ", ".join(sorted(unit or "none" for unit in units))
        raise BadInput(f"the arms have different units ({shown}), so they cannot be compared; see --columns")
