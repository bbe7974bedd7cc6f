"""Plain records of what a check found. They hold no code, so they travel between processes."""

from dataclasses import dataclass, field
from typing import Any

FALSE_ALARM = 1e-6  # for all the sampled checks of a run together
MAX_STUDIES = 10  # each takes an equal share, whichever claims are run


@dataclass(frozen=True)
class About:
    """What the report says of a statement. `fault` and `effect` show only if it is refuted."""

    title: str = ""
    group: str = "Claims"
    source: str = ""
    hypotheses: str = ""
    fault: str = ""
    repair: str = ""
    effect: str = ""
    proof: str = ""
    method: str = ""


@dataclass(frozen=True)
class Trial:
    """The settings that a study receives.

    `full` is true at the full effort, and `risk` is the chance of a false alarm that the study may spend.
    """

    seed: int
    full: bool
    risk: float = FALSE_ALARM / MAX_STUDIES


@dataclass(frozen=True)
class Series:
    """One curve of a `Chart`.

    `style` is "line", "dashed", "points" or "steps". `low` and `high` give a band, or bars on points.
    """

    label: str
    x: list[float]
    y: list[float]
    style: str = "line"
    low: list[float] | None = None
    high: list[float] | None = None
    colour: int | None = None


@dataclass(frozen=True)
class Chart:
    """A figure in a report. `level` draws a horizontal line of reference."""

    caption: str
    x_label: str
    y_label: str
    series: list[Series]
    log_x: bool = False
    log_y: bool = False
    level: float | None = None


@dataclass(frozen=True)
class Table:
    """A table in a report. Its cells are text."""

    caption: str
    header: list[str]
    rows: list[list[str]]


@dataclass(frozen=True)
class Evidence:
    """What a study returns. If it has not `passed`, the claim is inconclusive."""

    passed: bool
    summary: str
    cases: int
    tables: list[Table] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)


@dataclass(frozen=True)
class Sides:
    """A case with its two sides. The ratio is the smaller side, as claimed, over the larger."""

    case: Any
    left: str
    relation: str
    right: str
    log10_ratio: float | None


@dataclass
class Finding:
    """All that the check of one claim gave."""

    id: str
    verdict: str
    cases: int
    reason: str
    expect: str
    title: str
    statement: str
    note: str
    about: About
    tried: str = ""
    region: dict[str, Any] = field(default_factory=dict)
    closest: Sides | None = None
    closest_interior: Sides | None = None
    counterexample: Sides | None = None
    witness: Sides | None = None
    certificate: dict[str, Any] | None = None
    proved: bool = False
    proof_certificate: dict[str, Any] | None = None
    error: str | None = None
    looseness: dict[str, float] = field(default_factory=dict)
    tables: list[Table] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)

    @property
    def as_expected(self) -> bool:
        return self.verdict == self.expect and self.error is None
