"""The normal, exponential and Poisson laws, for which the mean of n draws has a known law."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from cvartheory.arithmetic.enclosure import Enclosure, value
from cvartheory.arithmetic.floats import Number, face
from cvartheory.arithmetic.functions.entry import varies
from cvartheory.arithmetic.functions.exponential import exp, log, sqrt
from cvartheory.arithmetic.functions.factorials import gamma, lgamma
from cvartheory.arithmetic.functions.gaussian import normal_tail
from cvartheory.arithmetic.functions.incomplete_gamma import incomplete_gamma
from cvartheory.arithmetic.functions.rounding import ceil, floor
from cvartheory.arithmetic.functions.trigonometric import pi
from cvartheory.calculus.sums import from_to, integral
from cvartheory.interface.errors import BadInput

OfTheMean = Callable[[Enclosure], Any]


def _parameter(name: str, given: Number, is_positive: bool = True) -> Enclosure:
    number = Enclosure(given)
    if type(face(value(number))) is float or (is_positive and not number > 0):
        shown = "" if varies(number) else f", got {number!r}"
        raise BadInput(f"{name} must be a finite {'positive ' if is_positive else ''}number{shown}")
    return number


class KnownLaw(ABC):
    """Its methods speak of a variable X that rises with the mean of n draws, and is at least `bottom`."""

    mean: Enclosure
    variance: Enclosure
    bottom: Enclosure | None = Enclosure(0)

    @abstractmethod
    def cut(self, level: Enclosure, strictly: bool, n: Enclosure) -> Enclosure:
        """The x at which X ≥ x just if the mean reaches the level, or passes it."""

    @abstractmethod
    def tail(self, x: Enclosure, n: Enclosure, lower: bool) -> Enclosure:
        """P(X ≥ x), or P(X < x)."""

    @abstractmethod
    def average(self, function: OfTheMean, n: Enclosure) -> Enclosure:
        """The expected value of a function of the mean."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__} law with the mean {self.mean!r} and the variance {self.variance!r}>"


class Normal(KnownLaw):
    """The normal law, as an argument of `samples`. It has the attributes ``mean``, ``sd`` and ``variance``.

    Parameters
    ----------
    mean, sd : number or Enclosure
        Its mean and its standard deviation.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.samples(ct.Normal(0, 2), 4).probability(lambda s: s.mean >= 1)
    [0.158655253931, 0.158655253932]
    """

    bottom = None

    def __init__(self, mean: Number = 0, sd: Number = 1) -> None:
        self.mean, self.sd = _parameter("mean", mean, is_positive=False), _parameter("sd", sd)
        self.variance = self.sd**2

    def cut(self, level: Enclosure, strictly: bool, n: Enclosure) -> Enclosure:
        return level

    def tail(self, x: Enclosure, n: Enclosure, lower: bool) -> Enclosure:
        return normal_tail((self.mean - x if lower else x - self.mean) * sqrt(n) / self.sd)

    def average(self, function: OfTheMean, n: Enclosure) -> Enclosure:
        unit = self.sd / sqrt(n)
        total = integral(lambda z: function(self.mean + unit * z) * exp(-(z**2) / 2), -math.inf, math.inf)
        return total / sqrt(2 * pi)


class Exponential(KnownLaw):
    """The exponential law, as an argument of `samples`. It has the attributes ``mean`` and ``variance``.

    Parameters
    ----------
    mean : number or Enclosure
        Its mean, which is the inverse of its rate.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.samples(ct.Exponential(mean=2), 1).probability(lambda s: s.mean >= 2)
    [0.367879441171, 0.367879441172]
    """

    def __init__(self, *, mean: Number = 1) -> None:
        self.mean = _parameter("mean", mean)
        self.variance = self.mean**2

    def cut(self, level: Enclosure, strictly: bool, n: Enclosure) -> Enclosure:
        return level

    def tail(self, x: Enclosure, n: Enclosure, lower: bool) -> Enclosure:
        return incomplete_gamma(n, n * x / self.mean, lower=lower) / gamma(n)

    def average(self, function: OfTheMean, n: Enclosure) -> Enclosure:
        """The mean over its expectation has the density nⁿ·xⁿ⁻¹·exp(−n·x)/Γ(n)."""
        scale = n * log(n) - lgamma(n)
        return integral(lambda x: function(self.mean * x) * x ** (n - 1) * exp(scale - n * x), 0, math.inf)


class Poisson(KnownLaw):
    """The Poisson law, as an argument of `samples`. It has the attributes ``mean`` and ``variance``.

    Parameters
    ----------
    mean : number or Enclosure
        Its mean.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.samples(ct.Poisson(0.5), 2).probability(lambda s: s.mean == 0)
    [0.367879441171, 0.367879441172]
    """

    def __init__(self, mean: Number) -> None:
        self.mean = self.variance = _parameter("mean", mean)

    def cut(self, level: Enclosure, strictly: bool, n: Enclosure) -> Enclosure:
        """X is the sum of the draws."""
        return Enclosure(floor(n * level) + 1 if strictly else ceil(n * level))

    def tail(self, x: Enclosure, n: Enclosure, lower: bool) -> Enclosure:
        return incomplete_gamma(x, n * self.mean, lower=not lower) / gamma(x)

    def average(self, function: OfTheMean, n: Enclosure) -> Enclosure:
        rate = n * self.mean
        return from_to(lambda k: function(k / n) * exp(k * log(rate) - rate - lgamma(k + 1)), 0, math.inf)


def known_law(law: Any) -> KnownLaw | None:
    """One of ours, or the same from scipy.stats."""
    if isinstance(law, KnownLaw):
        return law
    if type(law).__name__ in ("Normal", "StandardNormal") and type(law).__module__.startswith("scipy."):
        return Normal(law.mu, law.sigma)
    family = getattr(law, "dist", law)
    name = getattr(family, "name", None) if type(family).__module__.startswith("scipy.") else None
    if name not in ("norm", "expon", "poisson") or (name == "poisson" and family is law):
        return None
    names = ("mu", "loc") if name == "poisson" else ("loc", "scale")
    given = dict(zip(names, getattr(law, "args", ()), strict=False)) | getattr(law, "kwds", {})
    if name == "norm":
        return Normal(given.get("loc", 0), given.get("scale", 1))
    if Enclosure(given.get("loc", 0)) != 0:
        raise BadInput(f"{name} must have no loc here; add it to the mean inside the event")
    return Exponential(mean=given.get("scale", 1)) if name == "expon" else Poisson(given["mu"])
