"""`cvartheory reproduce`."""

from pathlib import Path
from typing import Annotated

import numpy as np
from typer import Argument, Option

from cvartheory.arithmetic.rationals import parse_whole
from cvartheory.cli import options
from cvartheory.cli.jobs import long_job
from cvartheory.cli.output import note, print_json, print_tables
from cvartheory.interface.checks import count
from cvartheory.interface.errors import BadInput

MAX_RUNS = 50_000


def command(
    tables: Annotated[
        list[str] | None, Argument(help="Tables such as mixture-2, or groups such as dssat. By default, all.")
    ] = None,
    runs: Annotated[str, Option(help="The number of runs of each policy, or 'paper' to match it.")] = "100",
    seed: options.Seed = 0,
    out: options.Out = Path("reports/latest/tables"),
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
) -> None:
    """Run the paper's experiments again, and compare its tables with ours."""
    from cvartheory.verify.baudry2021.experiments import report
    from cvartheory.verify.baudry2021.experiments.cells import cells_of, published
    from cvartheory.verify.baudry2021.experiments.runs import runs_of
    from cvartheory.verify.baudry2021.experiments.settings import SETTINGS

    def named(asked: str) -> list[str]:
        if found := [name for name in SETTINGS if f"{name}-".startswith(f"{asked}-")]:
            return found
        raise BadInput(f"no table is named {asked!r}; they are {', '.join(SETTINGS)}")

    names = [*dict.fromkeys(name for asked in tables or SETTINGS for name in named(asked))]
    number = None if runs == "paper" else parse_whole("--runs, unless it is 'paper',", runs)
    if number is not None and count("--runs", number, MAX_RUNS, "run again with another --seed") < 2:
        raise BadInput(f"--runs must be at least 2, for a standard error, got {runs}")
    groups = [one for name in names for one in runs_of(name, number or published()[name]["runs"], seed)]
    with long_job(out / "saved", scheduler, workers) as job:
        done = job.finish([group.pieces() for group in groups], "Reproducing")
        regrets = dict(zip(groups, map(np.concatenate, done), strict=True))
        cells = {name: cells_of(name, regrets, seed) for name in names}
        report.write_tables(out, cells, regrets, seed)
    if json:
        print_json(report.summarise(cells, seed))
    else:
        print_tables([*(report.tables_of(name, cells[name])[0] for name in names), report.overview(cells)])
    note(f"The report also gives the variants tried and the likely causes: {out / 'index.html'}")
