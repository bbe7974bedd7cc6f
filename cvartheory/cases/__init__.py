"""Families of cases, for the `over` of a claim.

Each is a Hypothesis strategy, and ``.filter(condition)`` adds a hypothesis to it. The search goes from
n = 2 into the thousands, from alpha = 1e-3 to exactly 1, and over supports of any scale.
"""

from hypothesis.strategies import SearchStrategy

from cvartheory._checks import choice
from cvartheory.arithmetic.rationals import Values
from cvartheory.cases.law_family import LawFamily
from cvartheory.cases.law_fields import Counts, Probabilities, Support
from cvartheory.cases.laws import Crossing, Deviation, Law
from cvartheory.cases.level_fields import ALPHA, Length, Threshold
from cvartheory.cases.numbers import numbers
from cvartheory.engine.case import Case
from cvartheory.engine.family import Strategy
from cvartheory.engine.fields import Field, Whole

__all__ = ["Case", "Crossing", "Deviation", "Law", "crossing", "deviation", "law", "numbers", "pair"]

SECOND_LAW = Probabilities(reference=(1, 4, 5))


def _family(kind: type[Law], fields: dict[str, Field]) -> Strategy:
    return Strategy(LawFamily(kind, fields))


def _support(kind: str, most: int) -> Support:
    return Support(choice("support", kind, ("real", "positive", "unit")), most)


def crossing(*, above_cvar: bool = False, support: str = "real") -> SearchStrategy[Crossing]:
    """Supports of two or more points, integer beta, alpha, and c from the first point up to the last.

    Parameters
    ----------
    above_cvar : bool
        Keep c above the CVaR of beta/n.
    support : {"real", "positive", "unit"}
        Any points, points from 0 up, or points in [0, 1] of which the last is 1.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cases.crossing(above_cvar=True).filter(lambda case: case.n >= 10)
    cases(support, beta, alpha, c)
    """
    level = Threshold("above" if above_cvar else "any")
    return _family(Crossing, {"support": _support(support, 40), "beta": Counts(), "alpha": ALPHA, "c": level})


def law(*, above_cvar: bool = False, support: str = "real") -> SearchStrategy[Law]:
    """Discrete laws, some with points of zero mass, with alpha and c. The options are those of `crossing`.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cases.law(support="unit")
    cases(support, probs, alpha, c)
    """
    level = Threshold("above" if above_cvar else "any")
    return _family(
        Law, {"support": _support(support, 24), "probs": Probabilities(), "alpha": ALPHA, "c": level}
    )


def pair(*, support: str = "real") -> SearchStrategy[Law]:
    """Two laws on one support, ``probs`` and ``other``, with alpha.

    The second law's CVaR is ``case.replace(probs=case.other).cvar``.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cases.pair()
    cases(support, probs, other, alpha)
    """
    fields = {"support": _support(support, 24), "probs": Probabilities(), "other": SECOND_LAW, "alpha": ALPHA}
    return _family(Law, fields)


class _Draws(Whole):
    """A sample size at which the exact sum over counts stays short."""

    def top(self, values: Values) -> int:
        return {2: 3000, 3: 150}.get(len(values["support"]), 30)


def deviation() -> SearchStrategy[Deviation]:
    """Laws on two to four points in [0, B], with alpha, a sample size n and a deviation epsilon.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cases.deviation()
    cases(support, probs, alpha, n, epsilon)
    """
    fields = {"support": Support("positive", 4), "probs": Probabilities(), "alpha": ALPHA}
    return _family(Deviation, fields | {"n": _Draws(1, 3000), "epsilon": Length()})
