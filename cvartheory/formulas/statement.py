"""A whole statement in print: its conclusion, the ranges of its inputs, and its hypotheses."""

import math
from typing import NamedTuple

from cvartheory.arithmetic.balls import Rational
from cvartheory.arithmetic.terms import Term
from cvartheory.formulas.logic import joined
from cvartheory.formulas.printing import Printed, constant, name, printed, side_by_side, words

_COMMA = Printed(", ", r",\ ")


class Bounds(NamedTuple):
    """The range of one input. An end is a Rational, or None where there is no end."""

    low: Rational | None = None
    high: Rational | None = None
    ends: str = "()"
    whole: bool = False


class Formula(NamedTuple):
    """What a claim computes. `scope` is the part of `text` that says where: the ranges and the hypotheses.

    `digest` identifies the formula however it is printed. With no formula, `missing` says why.
    """

    text: str = ""
    latex: str = ""
    scope: str = ""
    digest: str = ""
    missing: str = ""


def _range(input: str, bounds: Bounds) -> Printed:
    low, high, ends, whole = bounds
    if low is None and high is None:
        return side_by_side(words("integer " if whole else "real "), name(input))
    if whole:
        dots = Printed("…", r"\ldots")
        items = [dots if item is ... else constant(item) for item in (low, ..., high) if item is not None]
        opening, closing = Printed("{", r"\{"), Printed("}", r"\}")
    else:
        items = [constant(-math.inf if low is None else low), constant(math.inf if high is None else high)]
        opening, closing = (Printed(bracket, bracket) for bracket in ends)
    where = side_by_side(opening, side_by_side(*items, between=Printed(", ", ", ")), closing)
    return side_by_side(name(input), Printed(" in ", r" \in "), where)


def given(hypotheses: list[Term]) -> list[Printed]:
    """The words that add hypotheses to a statement, if it has any."""
    if not hypotheses:
        return []
    listed = printed(joined("and", hypotheses))
    return [Printed(", given ", r", \quad \text{given } "), listed]


def formula(
    conclusion: Printed, ranges: dict[str, Bounds], hypotheses: list[Term], digest: str, exists: bool = False
) -> Formula:
    listed = side_by_side(*(_range(input, bounds) for input, bounds in ranges.items()), between=_COMMA)
    quantifier = "for some " if exists else "for "
    where = [Printed(f" {quantifier}", rf" \quad \text{{{quantifier}}} "), listed] if ranges else []
    scope = side_by_side(*where, *given(hypotheses))
    whole = side_by_side(conclusion, scope)
    return Formula(whole.text, whole.latex, scope.text, digest)
