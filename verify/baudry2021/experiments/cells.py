"""Our value and its standard error, for each cell of a table."""

import math
from dataclasses import replace

import numpy as np

from cvartheory._checks import Array
from cvartheory.distributions.risk import cvar
from cvartheory.report.bandit_charts import label_of
from cvartheory.verify.baudry2021.experiments.agreement import Cell, published
from cvartheory.verify.baudry2021.experiments.instances import yields
from cvartheory.verify.baudry2021.experiments.runs import RESAMPLES, Job
from cvartheory.verify.baudry2021.experiments.settings import OTHER_ARMS, YIELD_TABLE

_COLUMNS = {"u-ucb": 0, "cvar-ucb": 1, "cvar-ucb-unfloored": 1, "b-cvts": 2, "m-cvts": 2}
_YIELD_LEVELS = (0.05, 0.2, 0.8, 1.0)
YIELD_RESAMPLES = 200


def variance_between(groups: Array) -> float:
    """The variance of the true means of the rows, by the one-way analysis of variance."""
    within = groups.var(axis=1, ddof=1).mean() / groups.shape[1]
    return max(float(groups.mean(axis=1).var(ddof=1) - within), 0.0)


def regret_cells(job: Job, regrets: dict[Job, Array]) -> list[Cell]:
    setting, paper, cells = job.setting, published()[job.table], []
    resampled = [
        regret
        for other, regret in regrets.items()
        if other.bootstrap and replace(other, runs=job.runs, bootstrap=False) == job
    ]
    for row, horizon in setting.rows.items():
        checkpoint = int(np.searchsorted(job.times, horizon))
        for i, policy in enumerate(setting.policies):
            final = regrets[job][:, i, checkpoint]
            deviation = float(final.std(ddof=1))
            variance = deviation**2 / job.runs
            variance += sum(variance_between(r[:, i, checkpoint].reshape(RESAMPLES, -1)) for r in resampled)
            cell = Cell(
                row=row,
                column=label_of(policy.removesuffix("-unfloored")),
                paper=paper["rows"][row][_COLUMNS[policy]],
                paper_runs=paper["runs"],
                value=float(final.mean()),
                standard_error=math.sqrt(variance),
                deviation=deviation,
                runs=job.runs,
                variant=setting.variant,
                comparable=job.table not in OTHER_ARMS,
            )
            cells.append(cell)
    return cells


def yield_cells(seed: int) -> list[Cell]:
    paper, rng, cells = published()[YIELD_TABLE], np.random.default_rng(seed), []
    for day, values in yields().items():
        n, order = len(values), np.sort(values)
        counts = rng.multinomial(n, np.full(n, 1 / n), YIELD_RESAMPLES).cumsum(axis=1)
        for alpha, text in zip(_YIELD_LEVELS, paper["rows"][day], strict=True):
            weights = np.diff(np.minimum(counts / (n * alpha), 1), prepend=0)
            error = float((weights * order).sum(axis=1).std(ddof=1))
            cell = Cell(
                row=day,
                column=f"α = {alpha:g}",
                paper=text,
                paper_runs=paper["runs"],
                value=cvar(values, alpha),
                standard_error=error,
                deviation=error * math.sqrt(n),
                runs=n,
            )
            cells.append(cell)
    return cells
