"""Laws on finitely many points."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from cvartheory import _checks
from cvartheory._checks import Array
from cvartheory._errors import BadType
from cvartheory.arithmetic.balls import current
from cvartheory.arithmetic.enclosure import Enclosure, value
from cvartheory.arithmetic.floats import Number, face
from cvartheory.distributions import enclosed
from cvartheory.distributions.enclosed import Enclosed, holds_enclosures, total

MAX_POINTS = 20_000_000
_FEW = 100  # up to this many points, a float is the exact answer, rounded once
_TOO_MANY = "round the values so that repeats merge, and give their frequencies to Discrete"


class Discrete:
    """A law on finitely many points.

    It may be made of floats, or of a claim's own numbers. A law of floats gives floats outside a claim. In
    every other case its mean, variance, `cdf` and `expect` are enclosures.

    Parameters
    ----------
    support : array_like
        The points, in any order. Repeats merge, and points of zero mass stay in the support.
    probs : array_like
        Their probabilities, which must sum to 1.

    Attributes
    ----------
    support, probs : numpy.ndarray
        The distinct points in increasing order, and their probabilities. Both are read-only. They are tuples
        of enclosures if the law was given any.
    low, high : float or Enclosure
        The ends of the support.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.Discrete([1, 0, 1], [0.25, 0.5, 0.25])
    Discrete(support=[0., 1.], probs=[0.5, 0.5])
    >>> coin = ct.Discrete([0, 1], [0.7, 0.3])
    >>> coin.mean, coin.variance, coin.cdf(0.5), coin.expect(lambda x: 10 * x)
    (0.3, 0.21, 0.7, 3.0)
    """

    support: Any
    probs: Any
    low: Any
    high: Any

    def __init__(self, support: Any, probs: Any) -> None:
        if holds_enclosures(support) or holds_enclosures(probs):
            self._hold(enclosed.checked(support, probs))
            return
        points, masses = _checks.vector("support", support), _checks.probabilities("probs", probs)
        _checks.same_length(support=points, probs=masses)
        _checks.within("the size of support", len(points), MAX_POINTS, _TOO_MANY)
        self._store(*merge(points, masses), given=(np.array(support), np.array(probs)))

    def _store(self, support: Array, probs: Array, given: tuple[Array, Array]) -> None:
        support.flags.writeable = probs.flags.writeable = False
        self.support, self.probs, self._given = support, probs, given
        self._rounded = _checks.any_rounded(*given)
        self.low, self.high = float(support[0]), float(support[-1])

    def _hold(self, law: Enclosed) -> None:
        self.support, self.probs = law
        self.low, self.high = law.support[0], law.support[-1]

    def _gives_floats(self) -> bool:
        return not (is_enclosed(self) or current.get().in_claim)

    def _answer(self, exactly: Callable[[Enclosed], Enclosure], in_floats: Callable[[], Any]) -> Any:
        if not self._gives_floats():
            return exactly(enclosed_law(self))
        return float(face(value(exactly(enclosed_law(self)))) if len(self.support) <= _FEW else in_floats())

    @property
    def mean(self) -> Any:
        """The mean."""
        return self._answer(lambda law: enclosed.expect(law, lambda x: x), lambda: self.probs @ self.support)

    @property
    def variance(self) -> Any:
        """The variance. That of a sample divides by n, and not by n − 1."""
        return self._answer(enclosed.variance, lambda: self.probs @ (self.support - self.mean) ** 2)

    def cdf(self, x: Number) -> Any:
        """The distribution function, which is the mass of the points that are at most x."""
        if isinstance(x, Enclosure) or not self._gives_floats():
            return enclosed.cdf(enclosed_law(self), Enclosure(x))
        if isinstance(x, Fraction | Decimal) and _checks.any_rounded(x):
            return float(
                sum(p for point, p in zip(*exact_law(self, _checks.typed), strict=True) if point <= x)
            )
        return min(math.fsum(self.probs[self.support <= float(face(value(x)))]), 1.0)

    def expect(self, function: Callable[[Any], Any]) -> Any:
        """The mean of a function of one point. It is not called at a point that has no mass."""
        if not callable(function):
            raise BadType(f"expect takes a function of a point, such as lambda x: x**2, got {function!r}")
        if not self._gives_floats():
            return enclosed.expect(enclosed_law(self), function)
        held = self.probs > 0
        return float(self.probs[held] @ [float(function(x)) for x in self.support[held].tolist()])

    @classmethod
    def from_samples(cls, values: Any) -> Discrete:
        """The empirical law of some samples.

        Parameters
        ----------
        values : array_like
            One-dimensional, finite and not empty.

        Examples
        --------
        >>> import cvartheory as ct
        >>> ct.Discrete.from_samples([3, 1, 3, 3])
        Discrete(support=[1., 3.], probs=[0.25, 0.75])
        """
        if holds_enclosures(values):
            return cls(values, [Enclosure(1) / len(values)] * len(values))
        samples = _checks.vector("values", values)
        _checks.within("the number of values", len(samples), MAX_POINTS, _TOO_MANY)
        support, counts = np.unique(samples, return_counts=True)
        if _checks.any_rounded(np.asarray(values)):
            given = np.array(values), np.ones(len(samples), dtype=int)
        else:
            given = support, counts
        law: Discrete = cls.__new__(cls)
        law._store(support, counts / len(samples), given)
        return law

    def __repr__(self) -> str:
        if is_enclosed(self):
            return f"Discrete(support={list(self.support)}, probs={list(self.probs)})"
        support, probs = (
            np.array2string(a, separator=", ", threshold=12) for a in (self.support, self.probs)
        )
        return f"Discrete(support={support}, probs={probs})"


def is_enclosed(law: Discrete) -> bool:
    return type(law.support) is tuple


def law_of(numbers: Enclosed) -> Discrete:
    """For numbers that are known to make a law."""
    law = Discrete.__new__(Discrete)
    law._hold(numbers)  # noqa: SLF001
    return law


_as_typed: WeakKeyDictionary[Discrete, Enclosed] = WeakKeyDictionary()


def enclosed_law(law: Discrete) -> Enclosed:
    """A law of floats counts as it was typed, so that 0.1 is one tenth."""
    if is_enclosed(law):
        return Enclosed(law.support, law.probs)
    if law not in _as_typed:
        atoms: dict[Fraction, tuple[Enclosure, Enclosure]] = {}
        for point, mass in zip(*law._given, strict=True):  # noqa: SLF001
            x, held = atoms.get(place := _checks.exact(point), (Enclosure(point), Enclosure(0)))
            atoms[place] = x, held + mass
        support, masses = zip(*(atoms[place] for place in sorted(atoms)), strict=True)
        if not enclosed.may_be_one(whole := total(masses), at_face=True):
            masses = tuple(mass / whole for mass in masses)
        _as_typed[law] = Enclosed(support, masses)
    return _as_typed[law]


def was_rounded(law: Discrete) -> bool:
    """Whether its floats differ from the numbers that it was given."""
    return law._rounded  # noqa: SLF001


def exact_law(law: Discrete, exact: Callable[[Any], Fraction]) -> tuple[list[Fraction], list[Fraction]]:
    """The support and probabilities as they were given, before any rounding to floats."""
    masses: dict[Fraction, Fraction] = {}
    for point, mass in zip(*law._given, strict=True):  # noqa: SLF001
        x = exact(point)
        masses[x] = masses.get(x, Fraction(0)) + exact(mass)
    total, support = sum(masses.values()), sorted(masses)
    return support, [masses[x] / total for x in support]


def discrete_cvar(law: Discrete, alpha: float, loss: bool) -> float:
    x, p = law.support, law.probs
    if loss:
        x, p = x[::-1], p[::-1]
    weights = tail_weights(p.astype(np.longdouble), alpha)
    counted = x[weights > 0]
    return float(np.clip((weights * x).sum() / weights.sum(), counted.min(), counted.max()))


def tail_weights(masses: Array, alpha: float) -> Array:
    """The part of each mass that lies within the first alpha of the total."""
    before = np.concatenate(([0], np.cumsum(masses)[:-1]))
    return masses if alpha == 1 else np.clip(alpha - before, 0, masses)


def merge(points: Array, masses: Array) -> tuple[Array, Array]:
    """The distinct points in increasing order, each with the sum of its masses."""
    order = np.argsort(points, kind="stable")
    support, first = np.unique(points[order], return_index=True)
    return support, np.add.reduceat(masses[order], first)
