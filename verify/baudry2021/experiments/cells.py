"""Our value for each cell of a table, and the one rule that says whether it agrees with the paper's."""

import functools
import math
import tomllib
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np

from cvartheory.distributions.risk import cvar
from cvartheory.interface.checks import Array
from cvartheory.report.bandit_charts import label_of
from cvartheory.verify.baudry2021.experiments.instances import DATA, yields
from cvartheory.verify.baudry2021.experiments.runs import RESAMPLES, Runs
from cvartheory.verify.baudry2021.experiments.settings import OTHER_ARMS, YIELD_TABLE

_COLUMNS = {"u-ucb": 0, "cvar-ucb": 1, "cvar-ucb-unfloored": 1, "b-cvts": 2, "m-cvts": 2}
_YIELD_LEVELS = (0.05, 0.2, 0.8, 1.0)
YIELD_RESAMPLES = 200
ERRORS = 4
RULE = (
    f"A cell agrees if the two values differ by at most {ERRORS} standard errors of their difference, plus "
    "half a unit in the paper’s last digit. We estimate the paper’s standard error from our own standard "
    "deviation and the paper’s number of runs, since its figures in parentheses are not always standard "
    "deviations. If the means are nearly normal, one cell in 16,000 would differ by chance alone. With few "
    "runs the rule is lenient. It can also reject a Thompson Sampling cell whose mean depends on rare bad "
    "runs."
)


@functools.cache
def published() -> dict[str, Any]:
    return tomllib.loads((DATA / "published.toml").read_text("utf-8"))


@dataclass(frozen=True, kw_only=True)
class Cell:
    """One of our numbers beside the paper's. `deviation` is that of a single run."""

    row: str
    column: str
    paper: str
    paper_runs: int
    value: float
    standard_error: float
    deviation: float
    runs: int
    variant: str = ""
    comparable: bool = True

    @property
    def _printed(self) -> Decimal:
        """The paper's value, without the figure in parentheses."""
        value, *_ = self.paper.split()
        return Decimal(value)

    @property
    def allowance(self) -> float:
        last_digit = 10.0 ** int(self._printed.as_tuple().exponent)
        paper_error = self.deviation / math.sqrt(self.paper_runs)
        return ERRORS * math.hypot(self.standard_error, paper_error) + last_digit / 2

    @property
    def verdict(self) -> str:
        if not self.comparable:
            return "other arms"
        return "agrees" if abs(self.value - float(self._printed)) <= self.allowance else "differs"


def variance_between(groups: Array) -> float:
    """The variance of the true means of the rows, by the one-way analysis of variance."""
    within = groups.var(axis=1, ddof=1).mean() / groups.shape[1]
    return max(float(groups.mean(axis=1).var(ddof=1) - within), 0.0)


def regret_cells(job: Runs, regrets: dict[Runs, Array]) -> list[Cell]:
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


def cells_of(table: str, regrets: dict[Runs, Array], seed: int) -> list[Cell]:
    if table == YIELD_TABLE:
        return yield_cells(seed)
    jobs = [job for job in regrets if job.table == table and not job.bootstrap]
    return [cell for job in jobs for cell in regret_cells(job, regrets)]
