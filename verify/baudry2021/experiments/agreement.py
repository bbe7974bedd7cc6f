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
