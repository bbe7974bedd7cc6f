"""The flags of the commands that read a user's table."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from cvartheory.cli.output import note

if TYPE_CHECKING:
    from cvartheory._checks import Array
    from cvartheory.tables.cells import Reading

File = Annotated[Path, Argument(help="A CSV, TSV or xlsx file: one column an arm, or long form.")]
Encoding = Annotated[str | None, Option(help="Of a text file, such as cp1252.")]
Delimiter = Annotated[str | None, Option(help="One character, tab or space.")]
Decimal = Annotated[str | None, Option(help="The decimal mark: a point or a comma.")]
Sheet = Annotated[str | None, Option(help="The name of a workbook's sheet.")]
Header = Annotated[int | None, Option(min=0, help="The row that names the columns, or 0 for none.")]
Columns = Annotated[str | None, Option(help="The columns that are arms, such as a,b.")]
ArmColumn = Annotated[str | None, Option(help="In long form, the column of the arms' names.")]
ValueColumn = Annotated[str | None, Option(help="In long form, the column of the values.")]
Missing = Annotated[list[str] | None, Option(help="Text that marks a missing value, such as NA.")]


def names(text: str | None) -> list[str] | None:
    """A list that is parted by commas. A name that holds one goes in double quotes."""
    import csv

    return next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True)) if text else None


def load(file: Path, reading: "Reading") -> "dict[str, Array]":
    from cvartheory.tables.table import read_arms

    arms = read_arms(file, reading)
    for text in reading.notes:
        note(f"note: {text}")
    return arms
