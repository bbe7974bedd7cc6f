"""The steps that turn hypotheses such as x > 0 into the ranges of a statement's variables."""

from contextlib import suppress

from cvartheory.arithmetic.balls import Evaluation, decimal_end, rounding
from cvartheory.arithmetic.enclosure import value
from cvartheory.arithmetic.floats import face
from cvartheory.arithmetic.rationals import parse_exact
from cvartheory.formulas.logic import compared
from cvartheory.formulas.values import evaluated
from cvartheory.kernel.numbers import Ball, Rational
from cvartheory.kernel.rules import Step
from cvartheory.kernel.rules.openings import narrow, omit
from cvartheory.kernel.statement import Part
from cvartheory.kernel.terms import Term
from cvartheory.kernel.theorem import FAILURES

_FAR = 10**100  # no end is set beyond this, or within its inverse of 0


def _ends(constant: Term) -> list[Rational]:
    """The constant if it is a short rational, and otherwise six digits of it, rounded down and up."""
    found = face(value(evaluated(constant, {})))
    if not isinstance(found, Rational | Ball) or not (
        found == 0 or Rational(1, _FAR) < abs(Ball(found)) < _FAR
    ):
        return []
    if isinstance(found, Rational) and found.height_bits() <= 1000:
        return [found]
    return [parse_exact("an end", decimal_end(found, 6, upward)) for upward in (False, True)]


def _with_ranges(part: Part) -> tuple[Part, list[Step]]:
    steps, needless = list[Step](), []
    for index, hypothesis in enumerate(part.hypotheses):
        with suppress(*FAILURES):  # it stays a hypothesis
            ends = _ends(bound[1]) if (bound := compared(hypothesis)) else []
            for end in ends:
                (part,) = narrow(part, str(index), str(end))
                steps.append(("narrow", str(index), str(end)))
            needless += [str(index)] if len(ends) == 1 else []
    return next(omit(part, *needless)), steps + ([("omit", *needless)] if needless else [])


def with_ranges(part: Part) -> tuple[Part, list[Step]]:
    return Evaluation().run(rounding, _with_ranges, part)
