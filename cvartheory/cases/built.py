"""A law that a claim builds from numbers of its own."""

from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import Ball, Rational, Undecided, rounding
from cvartheory.arithmetic.enclosure import Enclosure, enclosing, rational, value
from cvartheory.arithmetic.floats import Number, face, wide
from cvartheory.arithmetic.operations import EXACT_BITS, ONE, ZERO
from cvartheory.arithmetic.rationals import Values, parse_list
from cvartheory.cases.laws import Crossing, Law
from cvartheory.claims.case import checked_case

_HUGE = Rational(2) ** EXACT_BITS


class _Ends(NamedTuple):
    low: Rational
    high: Rational


def _above(point: Ball) -> Rational:
    """The point itself, unless it is so near 0 that its denominator might not fit in memory."""
    if abs(point) < 1 / _HUGE:
        return 1 / _HUGE if point > 0 else ZERO
    return point.fmpq()


def _ends(number: Enclosure) -> _Ends:
    """Rationals below and above a number."""
    if (exact := rational(number)) is not None:
        return _Ends(exact, exact)
    ball = wide(value(number))
    if not isinstance(ball, Ball) or not (ball < _HUGE and ball > -_HUGE):
        raise Undecided("an input of a law is unbounded, or too large")
    return rounding(lambda: _Ends(-_above(-ball.lower()), _above(ball.upper())))


def _increasing(numbers: Iterable[Enclosure], upward: bool) -> list[Rational]:
    """Increasing rationals that lie all above these numbers, or all below them."""
    if upward:
        return list(accumulate((_ends(x).high for x in numbers), max))
    lows = [_ends(x).low for x in numbers]
    return list(accumulate(reversed(lows), min))[::-1]


def _extreme(inputs: Values, better: bool) -> Values:
    """The rational law within the enclosures that favours a high CVaR most, or least."""
    support, alpha = tuple(_increasing(inputs["support"], upward=better)), _ends(inputs["alpha"])
    values = {"support": support, "alpha": min(alpha.high if better else alpha.low, ONE)}
    if "c" in inputs:
        c = _ends(inputs["c"])
        values["c"] = c.low if better else c.high
    if "beta" in inputs:
        return values | {"beta": tuple(rational(count) or ZERO for count in inputs["beta"])}
    cumulative = _increasing(accumulate(inputs["probs"][:-1]), upward=not better)
    held = [min(max(mass, ZERO), ONE) for mass in cumulative]
    return values | {"probs": tuple(b - a for a, b in pairwise([ZERO, *held, ONE]))}


class _Between:
    """The CVaR, Kinf and the crossing probability are monotone in every input, so two laws enclose them."""

    def __init__(self, inputs: Values, worse: Law, better: Law) -> None:
        vars(self).update(inputs)
        self._laws = worse, better

    def __getattr__(self, name: str) -> Enclosure:
        if name not in ("cvar", "kinf", "probability", "complement", "n", "M"):
            raise AttributeError(f"a law with irrational inputs has no {name!r}")
        a, b = (face(value(getattr(law, name))) for law in self._laws)
        if a == b:
            return enclosing(a)
        both = rounding(lambda: Ball(a).union(Ball(b)))
        return enclosing(both if name == "cvar" else rounding(both.nonnegative_part))


def build(
    support: Iterable[Number],
    *,
    alpha: Number,
    probs: Iterable[Number] | None = None,
    beta: Iterable[Number] | None = None,
    c: Number | None = None,
) -> Any:
    """Make a discrete law from a claim's own numbers, with proven bounds on its CVaR and related quantities.

    The inputs may be enclosures of irrational numbers.

    Parameters
    ----------
    support : sequence
        The points, in any order.
    alpha : number
        The risk level, in (0, 1].
    probs : sequence, optional
        The probability of each point. Give either this or `beta`.
    beta : sequence, optional
        The whole count of each point, which is its parameter in the Dirichlet law.
    c : number, optional
        The level that the CVaR must reach, for ``kinf`` and ``probability``.

    Returns
    -------
    Law or Crossing
        It has ``cvar`` and ``kinf``. If you gave `beta`, it also has the crossing ``probability``.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cases.build([0, 1], probs=[0.25, 0.75], alpha=0.5).cvar
    1/2
    >>> ct.cases.build([0, ct.pi], probs=[1 / ct.pi, 1 - 1 / ct.pi], alpha=1).cvar
    [2.14159265358, 2.14159265359]
    """
    if (probs is None) == (beta is None):
        raise BadInput("build needs either probs or beta")
    kind, name, given = (Law, "probs", probs) if beta is None else (Crossing, "beta", beta)
    points = [Enclosure(x) for x in parse_list("support", support)]
    masses = [Enclosure(x) for x in parse_list(name, given)]
    if len(points) != len(masses) or not points:
        raise BadInput(f"support and {name} must have one length, got {len(points)} and {len(masses)}")
    order = sorted(range(len(points)), key=lambda i: _ends(points[i]))  # `_extreme` allows for any overlap
    inputs: Values = {"support": tuple(points[i] for i in order), name: tuple(masses[i] for i in order)}
    inputs |= {key: Enclosure(number) for key, number in (("alpha", alpha), ("c", c)) if number is not None}

    least, most = _ends(sum(masses, Enclosure(0)))
    if beta is None and not (least <= 1 <= most and all(_ends(mass).high >= 0 for mass in masses)):
        raise BadInput(f"probs must be probabilities with a sum of 1, got {masses}")
    if beta is not None and None in map(rational, masses):
        raise BadInput(f"beta must be whole numbers, got {masses}")
    if _ends(inputs["alpha"]).low > 1:
        raise BadInput(f"alpha must lie in (0, 1], got {alpha}")
    worse, better = _extreme(inputs, better=False), _extreme(inputs, better=True)
    if worse == better:
        return checked_case(kind, worse)
    return _Between(inputs, checked_case(kind, worse), checked_case(kind, better))
