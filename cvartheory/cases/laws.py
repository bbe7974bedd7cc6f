"""The cases that hold a discrete law, and the quantities on them."""

from functools import cached_property
from itertools import pairwise
from typing import Any

from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import Rational
from cvartheory.arithmetic.enclosure import Enclosure, enclosing, value
from cvartheory.arithmetic.rationals import Values, show, to_json
from cvartheory.cases import quantities
from cvartheory.claims.case import Case, lifted
from cvartheory.distributions.rational import rational_cvar

Enclosures = tuple[Enclosure, ...]


def _is_law(probs: Any) -> bool:
    return min(probs) >= 0 and sum(probs) == 1


# For each input: whether it has one number for each point, what it must be, and the test of that.
_MEANING: dict[str, tuple[bool, str, Any]] = {
    "support": (True, "be in increasing order", lambda x: all(a <= b for a, b in pairwise(x))),
    "probs": (True, "be probabilities with a sum of 1", _is_law),
    "other": (True, "be probabilities with a sum of 1", _is_law),
    "beta": (
        True,
        "be whole numbers that are not negative, nor all zero",
        lambda beta: all(count.denominator == 1 and count >= 0 for count in beta) and any(beta),
    ),
    "alpha": (False, "lie in (0, 1]", lambda alpha: 0 < alpha <= 1),
    "c": (False, "", lambda c: True),
    "n": (False, "be a positive whole number", lambda n: n.denominator == 1 and n > 0),
    "epsilon": (False, "not be negative", lambda epsilon: epsilon >= 0),
}


class Law(Case):
    """A case that holds a discrete law and a risk level.

    Attributes
    ----------
    support, probs : tuple of Enclosure
        The points in increasing order, and their probabilities.
    M, alpha, cvar : Enclosure
        The number of points, the risk level and the law's CVaR.
    c : Enclosure
        The level that a CVaR must reach. Some families leave it out.
    kinf : Enclosure
        The least Kullback–Leibler divergence to a law on the same points whose CVaR reaches c.
    set_divergences : tuple of Enclosure
        The laws whose CVaR reaches c form a union of convex sets, one for each point above c. This is the
        least divergence to each of those sets.
    minimizer : tuple of Enclosure
        The probabilities of the law that attains Kinf. It needs c to be below the last point.
    kinf_below : Enclosure
        The least divergence to a law whose CVaR is at most c. It needs positive probabilities.
    other : tuple of Enclosure
        The probabilities of a second law on the same points, in the families that have one.
    """

    _inputs = ("c",)

    @classmethod
    def _checked(cls, values: Values, changed: Values) -> Values:
        for name, given in changed.items():
            per_point, must, test = _MEANING.get(name, (False, "", lambda number: True))
            if per_point != (type(given) is tuple) or given == ():
                must = "be a list of numbers" if per_point else "be one number"
            elif test(given):
                continue
            raise BadInput(f"{name} must {must}, got {show(to_json(given))}")
        for name in ("probs", "beta", *["other"] * ("other" in changed)):
            if name in values and len(values[name]) != len(values["support"]):
                raise BadInput(f"{name} must have a number for each of the {len(values['support'])} points")
        whole = {"beta": tuple(map(int, changed["beta"]))} if "beta" in changed else {}
        return values | whole | ({"n": int(changed["n"])} if "n" in changed else {})

    @property
    def _probs(self) -> tuple[Any, ...]:
        return self._values["probs"]

    @property
    def _problem(self) -> quantities.Problem:
        return quantities.Problem(self._values["support"], self._probs, value(self.c), self._values["alpha"])

    @cached_property
    def probs(self) -> Enclosures:
        return lifted(self._probs)

    @cached_property
    def M(self) -> Enclosure:
        return lifted(len(self._values["support"]))

    @cached_property
    def cvar(self) -> Enclosure:
        return enclosing(rational_cvar(self._values["support"], self._probs, self._values["alpha"]))

    @cached_property
    def kinf(self) -> Enclosure:
        problem = self._problem
        return lifted(0) if value(self.cvar) >= problem.c else enclosing(quantities.kinf(problem))

    @cached_property
    def set_divergences(self) -> Enclosures:
        return tuple(map(enclosing, quantities.set_divergences(self._problem)))

    @cached_property
    def minimizer(self) -> Enclosures:
        return tuple(map(enclosing, quantities.minimizer(self._problem)))

    @cached_property
    def kinf_below(self) -> Enclosure:
        return enclosing(quantities.kinf_below(self._problem))


class Crossing(Law):
    """A case whose points get random Dirichlet weights. It is also a `Law`, with ``probs`` equal to beta/n.

    Attributes
    ----------
    beta : tuple of Enclosure
        The count of each point, which is its parameter in the Dirichlet law.
    n : Enclosure
        The sum of the counts.
    probability : Enclosure
        The crossing probability, which is the chance that the CVaR under the random weights reaches c.
    complement : Enclosure
        One minus that probability, which stays accurate where it is tiny.
    """

    @cached_property
    def _probs(self) -> tuple[Any, ...]:
        total = Rational(sum(self._values["beta"]))
        return tuple(count / total for count in self._values["beta"])

    @cached_property
    def n(self) -> Enclosure:
        return lifted(sum(self._values["beta"]))

    def _crossing(self, below: bool) -> Enclosure:
        return enclosing(quantities.crossing(self._problem, self._values["beta"], below))

    @cached_property
    def probability(self) -> Enclosure:
        return self._crossing(below=False)

    @cached_property
    def complement(self) -> Enclosure:
        return self._crossing(below=True)


class Deviation(Law):
    """A case that draws a sample from a `Law` whose points lie in [0, B].

    Attributes
    ----------
    n : Enclosure
        The size of the sample.
    epsilon : Enclosure
        The size of the deviation.
    B : Enclosure
        The last point of the support.
    upper_tail, lower_tail : Enclosure
        The chances that the sample's CVaR is at least ``cvar + epsilon``, and at most ``cvar - epsilon``.
    """

    @cached_property
    def B(self) -> Enclosure:
        return self.support[-1]

    def _tail(self, upper: bool) -> Enclosure:
        inputs = (self._values[name] for name in ("support", "probs", "n", "epsilon", "alpha"))
        return enclosing(quantities.deviation(*inputs, upper=upper))

    @cached_property
    def upper_tail(self) -> Enclosure:
        return self._tail(upper=True)

    @cached_property
    def lower_tail(self) -> Enclosure:
        return self._tail(upper=False)
