"""Families of cases, for the argument `over` of a claim.

A *case* is one choice of a claim's inputs, and a *family* is the set of cases that the claim speaks of. Each
family is a Hypothesis strategy, and ``.filter(condition)`` adds a hypothesis to it. The search tries sample
sizes from 2 into the thousands. It makes each gap, mass and distance to an edge as small as 1e-110 of its
range.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from hypothesis.strategies import SearchStrategy

from cvartheory.arithmetic.rationals import Values
from cvartheory.cases.built import build
from cvartheory.cases.law_family import LawFamily
from cvartheory.cases.laws import Crossing, Deviation, Law
from cvartheory.cases.level_fields import ALPHA, Length, Threshold, risk_level
from cvartheory.cases.masses import Counts, Probabilities
from cvartheory.cases.numbers import (
    fields_of,
    integers,
    interval,
    numbers,
    positive_definite,
    probabilities,
    vector,
    vectors,
)
from cvartheory.cases.support import Support
from cvartheory.claims.case import Case
from cvartheory.claims.family import Strategy
from cvartheory.claims.fields import Field, Whole
from cvartheory.interface.checks import choice, count
from cvartheory.interface.errors import BadInput

__all__ = [
    "Case",
    "Crossing",
    "Deviation",
    "Law",
    "build",
    "crossing",
    "deviation",
    "integers",
    "interval",
    "law",
    "numbers",
    "pair",
    "positive_definite",
    "probabilities",
    "vector",
    "vectors",
]

_SECOND_LAW = Probabilities(reference=(1, 4, 5))


def _family(
    kind: type[Law], fields: dict[str, Field], without: Collection[str], more: dict[str, object]
) -> Strategy:
    more, without = dict(more), list(without)
    for name in ("alpha", "c"):
        if name in more and more[name] is None:
            without += [input for input in (name, "c") if input in fields]
            del more[name]
    if "alpha" in more:
        fields = fields | {"alpha": risk_level(more.pop("alpha"))}
    for name in without:
        choice("input to leave out", name, [name for name in ("alpha", "c") if name in fields])
    if "alpha" in without and "c" in fields and "c" not in without:
        raise BadInput("a family without alpha must be without c too")
    for name in more:
        if name in {*fields, "c", "beta"} or (hasattr(kind, name) and name != "law"):
            raise BadInput(f"{name!r} has a meaning in this family; give that input another name")
    kept = {name: field for name, field in fields.items() if name not in without}
    added = fields_of(more)
    if any(field.per_point for field in added.values()):
        raise BadInput("the further inputs of this family must be single numbers")
    if "n" in added and not added["n"].counts:
        raise BadInput("n is a sample size in this family, so give it a range of positive whole numbers")
    return Strategy(LawFamily(kind, kept | added))


def _support(kind: str, most: int) -> Support:
    kind = choice("support", kind, ("real", "positive", "unit"))
    return Support(kind, count("max_points", most, 100, least=2))


def _level(above_cvar: bool, level: str) -> Threshold:
    return Threshold("above" if above_cvar else choice("level", level, ("any", "above", "below", "reached")))


def crossing(
    *,
    above_cvar: bool = False,
    support: str = "real",
    level: str = "any",
    max_points: int = 40,
    repeats: bool = True,
    without: Collection[str] = (),
    **more: object,
) -> SearchStrategy[Crossing]:
    """The cases of a crossing probability: points, their whole counts `beta`, `alpha` and a level `c`.

    There are at least two points, and c lies from the first point up to, but not at, the last. The claim
    receives a `Crossing`.

    Parameters
    ----------
    above_cvar : bool
        Keep c above the CVaR of the frequencies beta/n. It is the same as ``level="above"``.
    support : {"real", "positive", "unit"}
        "real" allows any points, and "positive" allows no negative ones. With "unit" the points lie in [0,
        1], and the last is 1.
    level : {"any", "above", "below", "reached"}
        Where c lies in relation to the CVaR. "reached" adds a second law, ``other``, which has positive
        probabilities and a CVaR of at least c.
    max_points : int
        The largest number of points that the search tries.
    repeats : bool
        If false, every count is 1.
    without : collection of str
        The inputs that the claim does not use. They may be "c" alone, or "alpha" and "c".
    **more
        Further inputs that are single numbers, with their ranges given as in `numbers`. ``alpha=1`` fixes α,
        and ``alpha=(0.1, 0.5)`` narrows it. ``c=None`` leaves out c, and ``alpha=None`` leaves out both.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cases.crossing(above_cvar=True).filter(lambda case: case.n >= 10)
    cases(support, beta, alpha, c)
    >>> ct.cases.crossing(without=["c"], eta=(0, 1))
    cases(support, beta, alpha, eta)
    """
    c = _level(above_cvar, level)
    fields: dict[str, Field] = {"support": _support(support, max_points), "beta": Counts(ones=not repeats)}
    if c.where == "reached":
        fields["other"] = replace(_SECOND_LAW, zeros=False)
    return _family(Crossing, fields | {"alpha": ALPHA, "c": c}, without, more)


def law(
    *,
    above_cvar: bool = False,
    support: str = "real",
    level: str = "any",
    max_points: int = 24,
    zeros: bool = True,
    second_law: bool = False,
    without: Collection[str] = (),
    **more: object,
) -> SearchStrategy[Law]:
    """The cases of a discrete law: points, their probabilities `probs`, `alpha` and a level `c`.

    The claim receives a `Law`. The arguments that are not listed here are those of `crossing`.

    Parameters
    ----------
    zeros : bool
        If false, every point has a positive probability.
    second_law : bool
        If true, the case also has the probabilities of a second law on the same points, as ``other``.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cases.law(support="unit")
    cases(support, probs, alpha, c)
    >>> ct.cases.law(max_points=3, alpha=None, n=range(1, 101))
    cases(support, probs, n)
    """
    c = _level(above_cvar, level)
    fields: dict[str, Field] = {"support": _support(support, max_points), "probs": Probabilities(zeros)}
    if second_law or c.where == "reached":
        fields["other"] = replace(_SECOND_LAW, peer="probs")
    return _family(Law, fields | {"alpha": ALPHA, "c": c}, without, more)


def pair(*, support: str = "real", max_points: int = 24, **more: Any) -> SearchStrategy[Law]:
    """The cases of two laws on the same points, with the probabilities `probs` and `other`, and `alpha`.

    The claim receives a `Law`, and the second law's CVaR is ``case.replace(probs=case.other).cvar``. The
    arguments are those of `crossing`.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cases.pair()
    cases(support, probs, other, alpha)
    """
    return law(support=support, max_points=max_points, second_law=True, without=["c"], **more)


class _Draws(Whole):
    """A sample size at which the exact sum over counts stays short."""

    def top(self, values: Values) -> int:
        return {2: 3000, 3: 150}.get(len(values["support"]), 30)


def deviation() -> SearchStrategy[Deviation]:
    """The cases of a sample's CVaR: a law, `alpha`, a sample size `n` and a deviation `epsilon`.

    The law has two to four points, none of them negative. The claim receives a `Deviation`.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cases.deviation()
    cases(support, probs, alpha, n, epsilon)
    """
    fields: dict[str, Field] = {"support": Support("positive", 4), "probs": Probabilities(), "alpha": ALPHA}
    return _family(Deviation, fields | {"n": _Draws(1, 3000), "epsilon": Length()}, without=(), more={})
