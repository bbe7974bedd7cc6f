"""The options that several commands share."""

import math
import re
from fractions import Fraction
from pathlib import Path
from typing import Annotated

from typer import Option

from cvartheory.arithmetic.rationals import parse
from cvartheory.interface.checks import real
from cvartheory.interface.errors import BadInput

Json = Annotated[bool, Option("--json", help="Print the results as JSON.")]
Seed = Annotated[int, Option(min=0, help="The same seed gives the same numbers.")]
Out = Annotated[Path, Option(help="The folder for the report.")]
Effort = Annotated[str, Option(help="How long to search: quick or full.")]
Workers = Annotated[
    int | None, Option(min=1, help="The number of local workers. By default there is one for each core.")
]
Scheduler = Annotated[str | None, Option(help="The address of a Dask scheduler to run the work on.")]
Claims = Annotated[Path | None, Option(help="A Python file or a folder with your own claims.")]
Paper = Annotated[
    str | None,
    Option(help="A paper that ships with the package. The default is that of the ids, or else baudry2021."),
]
Given = Annotated[
    list[str] | None, Option(help='A hypothesis of the inequality, such as "x > -1". Repeat it for more.')
]
Integers = Annotated[
    list[str] | None,
    Option("--integers", "--integer", help="The names in the inequality that are integers, such as n,k."),
]
Macros = Annotated[Path | None, Option(help="A LaTeX file that defines the commands in the inequality.")]
Support = Annotated[str, Option(help="The points, such as 0,0.5,1.")]
Alpha = Annotated[str, Option(help="The risk level in (0, 1]: the CVaR is the mean of this lowest fraction.")]
Level = Annotated[str, Option("--c", help="The level that the CVaR must reach.")]


def names(lists: list[str] | None) -> list[str]:
    """From an option that may be repeated, each time with a list such as "n,k"."""
    return [name.strip() for listed in lists or () for name in listed.split(",")]


def seconds(text: str) -> float:
    """A limit on the time. It is read from text, since `float` would turn 1e-400 into 0."""
    limit = math.inf if text == "inf" else real("--seconds", parse("--seconds", text))
    if limit <= 0:
        raise BadInput(f"--seconds must be positive, got {text}")
    return limit


def numbers(name: str, text: str) -> list[Fraction]:
    """Exact numbers from a list such as "0,1/2,1"."""
    return [parse(f"each item of {name}", item) for item in text.split(",")]


def refuse_unknown(*words: str) -> None:
    """A command that takes an inequality receives a mistyped option as one of its words."""
    if stray := [word for word in words if re.match(r"--[a-z-]+(=|$)", word)]:
        raise BadInput(f"no such option: {stray[0]}")
