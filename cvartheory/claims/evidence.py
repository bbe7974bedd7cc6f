"""What a check by sampling receives and returns. These records hold no code, so they can be sent."""

from dataclasses import dataclass, field

FALSE_ALARM = 1e-6  # for MAX_STUDIES sampled checks together
MAX_STUDIES = 10  # in a built-in paper
RISK = FALSE_ALARM / MAX_STUDIES  # of each check, whichever others are run


def false_alarm_rate(checks: int) -> float:
    """A bound on the chance that any of so many sampled checks raises a false alarm, by the union bound."""
    return min(1.0, round(checks * RISK, 12))


@dataclass(frozen=True)
class Trial:
    """The settings that a check by sampling receives.

    Attributes
    ----------
    seed : int
        The seed for all its random numbers.
    full : bool
        Whether the run has the full effort, so that the check should take larger samples.
    risk : float
        The largest chance with which the check may raise a false alarm on a true claim.
    """

    seed: int
    full: bool
    risk: float = RISK


@dataclass(frozen=True)
class Series:
    """One curve of a `Chart`.

    Attributes
    ----------
    label : str
        Its name in the legend.
    x, y : list of float
        The coordinates of its points.
    style : str
        One of "line", "dashed", "points" and "steps".
    low, high : list of float, optional
        The edges of a band around a line, or the ends of error bars on points.
    colour : int, optional
        A position in the report's palette, for curves that should share a colour.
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
    """A figure in a report.

    Attributes
    ----------
    caption, x_label, y_label : str
        The text under the figure, and the names of its axes.
    series : list of Series
        Its curves.
    log_x, log_y : bool
        Whether each axis has a logarithmic scale.
    level : float, optional
        The height of a horizontal line to compare the curves with.
    """

    caption: str
    x_label: str
    y_label: str
    series: list[Series]
    log_x: bool = False
    log_y: bool = False
    level: float | None = None


@dataclass(frozen=True)
class Table:
    """A table in a report.

    Attributes
    ----------
    caption : str
        The text above the table.
    header : list of str
        The names of its columns.
    rows : list of list of str
        Its cells, as text.
    """

    caption: str
    header: list[str]
    rows: list[list[str]]


@dataclass(frozen=True)
class Evidence:
    """What a check by sampling returns.

    Attributes
    ----------
    passed : bool
        Whether the samples support the claim. If they do not, the verdict is inconclusive.
    summary : str
        The result in a sentence or two, for the report.
    cases : int
        The number of cases or runs that were checked.
    tables, charts : list of Table and list of Chart
        What the claim's entry in the report should show.
    """

    passed: bool
    summary: str
    cases: int
    tables: list[Table] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
