"""`cvartheory cvar`."""

from typing import Annotated

from typer import Option

import cvartheory as ct
from cvartheory.arithmetic.rationals import parse
from cvartheory.cli import options, samples
from cvartheory.cli.output import print_json, print_rows
from cvartheory.tables.cells import Reading


def command(
    file: samples.File,
    alpha: options.Alpha,
    loss: Annotated[bool, Option("--loss", help="Take the highest alpha of the mass.")] = False,
    json: options.Json = False,
    encoding: samples.Encoding = None,
    delimiter: samples.Delimiter = None,
    decimal: samples.Decimal = None,
    sheet: samples.Sheet = None,
    header: samples.Header = None,
    columns: samples.Columns = None,
    arm_column: samples.ArmColumn = None,
    value_column: samples.ValueColumn = None,
    missing: samples.Missing = None,
) -> None:
    """The CVaR of each column of a table."""
    from cvartheory._checks import level

    risk = level(parse("--alpha", alpha))
    layout = (header, samples.names(columns), arm_column, value_column, missing or [])
    arms = samples.load(file, Reading(encoding, delimiter, decimal, sheet, *layout))
    cvars = {name: ct.cvar(values, risk, loss=loss) for name, values in arms.items()}
    if json:
        print_json(cvars)
    else:
        print_rows([("arm", "samples", "CVaR"), *((n, len(arms[n]), f"{v:.10g}") for n, v in cvars.items())])
