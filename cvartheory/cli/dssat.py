"""`cvartheory dssat`."""

import gzip
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

import cvartheory
from cvartheory._errors import BadInput
from cvartheory.arithmetic.rationals import parse_whole
from cvartheory.cli import options
from cvartheory.cli.output import note, print_json, print_rows

FORMAT = 1


def command(
    data: Annotated[Path, Option(help="The folder that holds UFGA.CLI and HC.SOL.")],
    days: Annotated[str, Option(help="The planting days of the year.")] = "57,72,87,102,117,132,147",
    seasons: Annotated[int, Option(help="The number of seasons for each planting day.")] = 100,
    out: Annotated[Path, Option(help="A .csv or .csv.gz file, with one column for each day.")] = Path(
        "yields.csv"
    ),
    seed: Annotated[int, Option(min=0, help="The first season's weather seed. The next ones follow it.")] = 1,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
) -> None:
    """Simulate maize yields in kg/ha with the crop model DSSAT, as the paper does."""
    import numpy as np

    from cvartheory._checks import count
    from cvartheory.cli.jobs import finish, pool
    from cvartheory.report.pages import json_text
    from cvartheory.storage.atomic import require_folder, write_atomically
    from cvartheory.storage.csv_text import csv_text
    from cvartheory.storage.saved import Piece, SavedWork
    from cvartheory.verify.baudry2021.experiments.dssat import BATCH, DAYS, SEEDS, Site

    chosen = [parse_whole("each item of --days", day) for day in days.split(",")]
    if len(set(chosen)) < len(chosen) or not set(chosen) <= set(DAYS):
        raise BadInput(f"--days must be distinct days of the year from {DAYS[0]} to {DAYS[-1]}, got {days}")
    count("--seasons", seasons, SEEDS, "DSSAT has no more distinct seasons, so resample these")
    if not out.name.lower().endswith((".csv", ".csv.gz")) or out.is_dir():
        raise BadInput(f"--out must be a file that ends in .csv or .csv.gz, got {out}")
    site = Site.of(data)
    versions = site.versions()
    require_folder(out.parent)

    seeds = [(seed - 1 + i) % SEEDS + 1 for i in range(seasons)]
    batches = [(day, seeds[first : first + BATCH]) for day in chosen for first in range(0, seasons, BATCH)]
    pieces = [Piece([versions, *batch], partial(site.yields, *batch, versions)) for batch in batches]
    saved = SavedWork(out.with_name(f"{out.name}.saved"))
    with pool(scheduler, workers) as executor:
        [done] = finish([pieces], saved, executor, "Growing maize")
    yields = np.concatenate(done).reshape(len(chosen), seasons)

    table = csv_text([[f"day {day}" for day in chosen], *yields.T.astype(int).tolist()]).encode()
    write_atomically(out, gzip.compress(table, mtime=0) if out.suffix.lower() == ".gz" else table)
    errors = [row.std(ddof=1) / seasons**0.5 if seasons > 1 else np.nan for row in yields]
    about = {"format": FORMAT, "unit": "kg/ha", "seed": seed, "seasons": seasons, "days": chosen}
    about |= {"means": yields.mean(axis=1).tolist(), "standard_errors": errors}
    about |= {"versions": {"cvartheory": cvartheory.__version__} | versions}
    write_atomically(out.with_name(f"{out.name}.json"), json_text(about) + "\n")
    saved.clear()
    if json:
        print_json(about)
    else:
        rows = [
            (day, f"{row.mean():.0f} ± {e:.0f}") for day, row, e in zip(chosen, yields, errors, strict=True)
        ]
        print_rows([("day", "mean yield in kg/ha ± standard error"), *rows])
    note(f"Wrote {out} and {out}.json")
