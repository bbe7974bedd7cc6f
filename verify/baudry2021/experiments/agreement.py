"""The paper's published numbers, and the one rule that says whether ours agree."""

import functools
import math
import tomllib
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

DATA = Path(__file__).parent / "data"
ERRORS = 4
RULE = (
    f"A cell agrees if the two values differ by at most {ERRORS} standard errors of their difference, plus "
    "half a unit of the paper’s last digit. The paper’s standard error is taken as our standard deviation "
    "over the root of the paper’s number of runs, since its parentheses are not always standard "
    "deviations. Where the means are near normal, chance alone parts one cell in 16,000. With few runs the "
    "rule is lenient, and it can part a Thompson Sampling cell whose mean rests on rare bad runs."
)


@functools.cache
def published() -> dict[str, Any]:
    return tomllib.loads((DATA / "published.toml").read_text("utf-8"))


@dataclass(frozen=True)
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
    def allowance(self) -> float:
        last_digit = 10.0 ** int(Decimal(self.paper.split()[0]).as_tuple().exponent)
        paper_error = self.deviation / math.sqrt(self.paper_runs)
        return ERRORS * math.hypot(self.standard_error, paper_error) + last_digit / 2

    @property
    def verdict(self) -> str:
        if not self.comparable:
            return "other arms"
        return "agrees" if abs(self.value - float(self.paper.split()[0])) <= self.allowance else "differs"
