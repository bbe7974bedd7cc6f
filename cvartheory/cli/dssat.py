"""`cvartheory dssat`."""

import gzip
from functools import partial
from pathlib import Path
from typing import Annotated

import numpy as np
from typer import Option

import cvartheory
from cvartheory.arithmetic.rationals import parse_whole
from cvartheory.cli import options
from cvartheory.cli.jobs import long_job
from cvartheory.cli.output import note, print_either
from cvartheory.interface.checks import count
from cvartheory.interface.errors import BadInput
from cvartheory.storage.atomic import write_atomically
from cvartheory.storage.formats import csv_text, json_text
from cvartheory.storage.saved import Piece

FORMAT = 1


def command(
    data: Annotated[Path, Option(help="The folder that holds UFGA.CLI and HC.SOL.")],
    days: Annotated[str, Option(help="The planting days of the year.")] = "57,72,87,102,117,132,147",
    seasons: Annotated[int, Option(help="The number of seasons for each planting day.")] = 100,
    out: Annotated[Path, Option(help="A .csv or .csv.gz file, with a column a day.")] = Path("yields.csv"),
    seed: Annotated[int, Option(min=0, help="The first season's weather seed. The next ones follow it.")] = 1,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
) -> None:
    """Simulate maize yields in kg/ha with the crop model DSSAT, as the paper does.

    Season i has the weather seed --seed + i - 1 on every day, so a row's yields are correlated. A yield of
    zero is the simulator's result, and not a missing value.
    """
    from cvartheory.verify.baudry2021.experiments.dssat import BATCH, DAYS, SEEDS, Site

    chosen = [parse_whole("each item of --days", day) for day in days.split(",")]
    if len(set(chosen)) < len(chosen) or not set(chosen) <= set(DAYS):
        raise BadInput(f"--days must be distinct days of the year from {DAYS[0]} to {DAYS[-1]}, got {days}")
    count("--seasons", seasons, SEEDS, "DSSAT has no more distinct seasons, so resample these")
    if not out.name.lower().endswith((".csv", ".csv.gz")) or out.is_dir():
        raise BadInput(f"--out must be a file that ends in .csv or .csv.gz, got {out}")
    site = Site.of(data)
    versions = site.versions()

    seeds = [(seed - 1 + i) % SEEDS + 1 for i in range(seasons)]
    batches = [(day, seeds[first : first + BATCH]) for day in chosen for first in range(0, seasons, BATCH)]
    pieces = [Piece([versions, *batch], partial(site.yields, *batch, versions)) for batch in batches]
    with long_job(out.with_name(f"{out.name}.saved"), scheduler, workers) as job:
        [done] = job.finish([pieces], "Growing maize")
        yields = np.concatenate(done).reshape(len(chosen), seasons)
        table = csv_text([[f"day {day}" for day in chosen], *yields.T.astype(int).tolist()]).encode()
        write_atomically(out, gzip.compress(table, mtime=0) if out.suffix.lower() == ".gz" else table)
        errors = [row.std(ddof=1) / seasons**0.5 if seasons > 1 else np.nan for row in yields]
        about = {"format": FORMAT, "unit": "kg/ha", "seed": seed, "seasons": seasons, "days": chosen}
        about |= {"means": yields.mean(axis=1).tolist(), "standard_errors": errors}
        about |= {"versions": {"cvartheory": cvartheory.__version__} | versions}
        write_atomically(out.with_name(f"{out.name}.json"), json_text(about) + "\n")
    means = [f"{mean:.0f} ± {error:.0f}" for mean, error in zip(yields.mean(axis=1), errors, strict=True)]
    header = ("day", "mean yield in kg/ha ± standard error")
    print_either(json, about, [header, *zip(chosen, means, strict=True)])
    note(f"Wrote {out} and {out}.json")
