"""Statements from short texts, and their truth at a point by mpmath alone."""

import operator
from fractions import Fraction

import mpmath

from cvartheory.kernel import Part, Statement
from cvartheory.kernel.boxes import ABOVE, BELOW, Side, finite
from cvartheory.kernel.numbers import rational_from
from tests.reading.texts import read

mp = mpmath.mp.clone()
mp.dps = 80
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
ARITHMETIC |= {"^": operator.pow, "negative": operator.neg, "abs": abs, "maximum": max, "lgamma": mp.loggamma}
SIGNS = {"<": {-1}, "<=": {-1, 0}, "==": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}


def statement_of(claim, variables):
    """From "conclusion | hypothesis | …" and "x [0,1); y; n [0,inf)". Only n is an integer."""
    conclusion, *hypotheses = map(read, claim.split("|"))
    sides = {}
    for entry in variables.split(";"):
        name, side, *_ = *entry.split(), "(-inf,inf)"
        ends = ({"-inf": BELOW, "inf": ABOVE}.get(end) or rational_from(end) for end in side[1:-1].split(","))
        sides[name] = Side(*ends, side[0] + side[-1], whole=name == "n")
    return Statement((Part(sides, tuple(hypotheses), conclusion),))


def value(term, point):
    """Numbers within 1e-60 count as equal. It raises ArithmeticError where there is no real value."""
    name, arguments = term.operation, term.arguments
    if name in ("variable", "constant"):
        exact = Fraction(point[term.leaf] if name == "variable" else str(term.leaf))
        return mp.mpf(exact.numerator) / exact.denominator
    if name == "sum":
        own, body, low, high = arguments
        if high.operation == "inf":
            return mp.nsum(lambda k: value(body, point | {own.leaf: int(k)}), [value(low, point), mp.inf])
        indices = range(int(mp.ceil(value(low, point))), int(mp.floor(value(high, point))) + 1)
        return mp.fsum(value(body, point | {own.leaf: k}) for k in indices)
    values = (value(argument, point) for argument in arguments)
    if name in ("and", "or"):
        return all(values) if name == "and" else any(values)
    if name in SIGNS:
        return mp.sign(mp.chop(operator.sub(*values), 1e-60)) in SIGNS[name]
    found = (ARITHMETIC.get(name) or getattr(mp, name))(*values)
    if not isinstance(found, mp.mpf) or not mp.isfinite(found):
        raise ArithmeticError(name)
    return found


def lies_in(x, side):
    low, high = (Fraction(str(end)) if finite(end) else float(end) for end in side[:2])
    is_end = (x == low and side.ends[0] == "[") or (x == high and side.ends[1] == "]")
    return (low < x < high or is_end) and (x.denominator == 1 or not side.whole)


def fails_at(part, point):
    """Whether the point is in range, the hypotheses hold there, and the conclusion has the value false."""
    try:
        in_range = all(lies_in(point[name], side) for name, side in part.variables.items())
        return (
            in_range and all(value(h, point) for h in part.hypotheses) and not value(part.conclusion, point)
        )
    except (ArithmeticError, ValueError):
        return False
