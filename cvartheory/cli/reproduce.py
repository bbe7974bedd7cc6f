"""`cvartheory reproduce`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from cvartheory._errors import BadInput
from cvartheory.arithmetic.rationals import parse_whole
from cvartheory.cli import options
from cvartheory.cli.output import note, print_json, print_tables

MAX_RUNS = 50_000


def command(
    tables: Annotated[
        list[str] | None,
        Argument(
            help="The tables to rerun, such as mixture-2, or a group such as dssat. The default is all."
        ),
    ] = None,
    runs: Annotated[
        str, Option(help="The number of runs of each policy, or 'paper' for the paper's own numbers.")
    ] = "100",
    seed: options.Seed = 0,
    out: options.Out = Path("reports/latest/tables"),
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
) -> None:
    """Run the paper's experiments again, and compare its tables with ours."""
    import numpy as np

    from cvartheory._checks import count
    from cvartheory.cli.jobs import finish, pool
    from cvartheory.storage.atomic import require_folder
    from cvartheory.storage.saved import SavedWork
    from cvartheory.verify.baudry2021.experiments import report
    from cvartheory.verify.baudry2021.experiments.agreement import Cell, published
    from cvartheory.verify.baudry2021.experiments.cells import regret_cells, yield_cells
    from cvartheory.verify.baudry2021.experiments.runs import jobs_of
    from cvartheory.verify.baudry2021.experiments.settings import SETTINGS, YIELD_TABLE

    def named(asked: str) -> list[str]:
        if found := [name for name in SETTINGS if f"{name}-".startswith(f"{asked}-")]:
            return found
        raise BadInput(f"no table is named {asked!r}; they are {', '.join(SETTINGS)}")

    names = [*dict.fromkeys(name for asked in tables or SETTINGS for name in named(asked))]
    number = None if runs == "paper" else parse_whole("--runs, unless it is 'paper',", runs)
    if number is not None and count("--runs", number, MAX_RUNS, "run again with another --seed") < 2:
        raise BadInput(f"--runs must be at least 2, for a standard error, got {runs}")
    require_folder(out)

    jobs = [job for name in names for job in jobs_of(name, number or published()[name]["runs"], seed)]
    saved = SavedWork(out / "saved")
    with pool(scheduler, workers) as executor:
        done = finish([job.pieces() for job in jobs], saved, executor, "Reproducing")
    regrets = {job: np.concatenate(pieces) for job, pieces in zip(jobs, done, strict=True)}
    cells: dict[str, list[Cell]] = {name: yield_cells(seed) if name == YIELD_TABLE else [] for name in names}
    for job in jobs:
        if not job.bootstrap:
            cells[job.table] += regret_cells(job, regrets)
    report.write_tables(out, cells, regrets, seed)
    saved.clear()
    if json:
        print_json(report.summarise(cells, seed))
    else:
        print_tables([*(report.tables_of(name, cells[name])[0] for name in names), report.overview(cells)])
    note(f"The report also gives the variants tried and the likely causes: {out / 'index.html'}")
