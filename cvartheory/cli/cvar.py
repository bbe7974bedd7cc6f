"""`cvartheory cvar`."""

from typing import Annotated

from typer import Option

import cvartheory as ct
from cvartheory.arithmetic.rationals import parse
from cvartheory.cli import options, samples
from cvartheory.cli.output import print_either
from cvartheory.interface.checks import level
from cvartheory.tables.cells import Reading


@samples.reads_a_table
def command(
    reading: Reading,
    file: samples.File,
    alpha: options.Alpha,
    loss: Annotated[bool, Option("--loss", help="The values are losses, so average the highest.")] = False,
    json: options.Json = False,
) -> None:
    """Compute the CVaR of each column of a table, which is the mean of its lowest values."""
    risk = level(parse("--alpha", alpha))
    arms = samples.load(file, reading)
    cvars = {name: ct.cvar(values, risk, loss=loss) for name, values in arms.items()}
    rows = [(name, len(arms[name]), f"{value:.10g}{reading.units[name]}") for name, value in cvars.items()]
    print_either(json, cvars, [("arm", "samples", "CVaR"), *rows])
