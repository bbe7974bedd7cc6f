"""Laws on finitely many points."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from itertools import compress
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from cvartheory.arithmetic.balls import current
from cvartheory.arithmetic.enclosure import Enclosure, value
from cvartheory.arithmetic.floats import Number, face
from cvartheory.distributions import enclosed
from cvartheory.distributions.enclosed import Enclosures, holds_enclosures, is_zero, total
from cvartheory.formulas.lists import QUANTITIES, is_symbol_list, quantity
from cvartheory.interface import checks
from cvartheory.interface.checks import Array
from cvartheory.interface.errors import BadType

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
            self._hold(*enclosed.checked(support, probs))
            return
        points, masses = checks.vector("support", support), checks.probabilities("probs", probs)
        checks.same_length(support=points, probs=masses)
        checks.within("the size of support", len(points), MAX_POINTS, _TOO_MANY)
        self._store(*merge(points, masses), given=(np.array(support), np.array(probs)))

    def _store(self, support: Array, probs: Array, given: tuple[Array, Array]) -> None:
        support.flags.writeable = probs.flags.writeable = False
        self.support, self.probs, self._given = support, probs, given
        self._rounded = checks.any_rounded(*given)
        self.low, self.high = float(support[0]), float(support[-1])

    def _hold(self, support: Enclosures, probs: Enclosures) -> None:
        self.support, self.probs, self.low, self.high = support, probs, support[0], support[-1]

    def _gives_floats(self) -> bool:
        return not (is_enclosed(self) or current.get().in_claim)

    @property
    def mean(self) -> Any:
        """The mean."""
        if is_symbol_list(self.probs):
            return quantity("mean", self.support, self.probs)
        if not self._gives_floats():
            return self.expect(lambda x: x)
        return float(self.probs @ self.support if len(self.probs) > _FEW else face(value(exactly(self).mean)))

    @property
    def variance(self) -> Any:
        """The variance. That of a sample divides by n, and not by n − 1."""
        if self._gives_floats() and len(self.probs) <= _FEW:
            return float(face(value(exactly(self).variance)))
        mean = self.mean
        if self._gives_floats():
            return float(self.probs @ (self.support - mean) ** 2)
        return self.expect(lambda x: (x - mean) ** 2)

    def cdf(self, x: Number) -> Any:
        """The distribution function, which is the mass of the points that are at most x."""
        if isinstance(x, Enclosure) or not self._gives_floats():
            law, x = exactly(self), Enclosure(x)  # a point is at most itself, even if it is irrational
            below = [value(point) is value(x) or bool(point <= x) for point in law.support]
            return Enclosure(1) if all(below) else total(compress(law.probs, below))
        if isinstance(x, Fraction | Decimal) and checks.any_rounded(x):
            support, probs = as_fractions(self, checks.typed)
            return float(sum(probs[: bisect_right(support, x)]))
        return min(math.fsum(self.probs[self.support <= float(face(value(x)))]), 1.0)

    def expect(self, function: Callable[[Any], Any]) -> Any:
        """The mean of a function of one point. It is not called at a point that has no mass."""
        if not callable(function):
            raise BadType(f"expect takes a function of a point, such as lambda x: x**2, got {function!r}")
        if self._gives_floats():
            held = self.probs > 0
            return float(self.probs[held] @ [float(function(x)) for x in self.support[held].tolist()])
        law = exactly(self)
        terms = (
            (p, Enclosure(function(x))) for x, p in zip(law.support, law.probs, strict=True) if not is_zero(p)
        )
        return total(p * term for p, term in terms if not is_zero(term))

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
        samples = checks.vector("values", values)
        checks.within("the number of values", len(samples), MAX_POINTS, _TOO_MANY)
        support, counts = np.unique(samples, return_counts=True)
        if checks.any_rounded(np.asarray(values)):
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
    return not isinstance(law.support, np.ndarray)


def law_of(support: Enclosures, probs: Enclosures) -> Discrete:
    """For numbers that are known to make a law, with its points in increasing order."""
    law = Discrete.__new__(Discrete)
    law._hold(support, probs)  # noqa: SLF001
    return law


_as_typed: WeakKeyDictionary[Discrete, Discrete] = WeakKeyDictionary()


def exactly(law: Discrete) -> Discrete:
    """The law in enclosures. One of floats counts as it was typed, so that 0.1 is one tenth."""
    if is_enclosed(law):
        return law
    if law not in _as_typed:
        support, masses = _as_given(law, Enclosure, place_of=checks.exact)
        if not enclosed.may_be_one(whole := total(masses), at_face=True):
            masses = tuple(mass / whole for mass in masses)
        _as_typed[law] = law_of(support, masses)
    return _as_typed[law]


def as_fractions(law: Discrete, read: Callable[[Any], Fraction]) -> tuple[list[Fraction], list[Fraction]]:
    """The support and the probabilities of a law of floats, from the numbers that it was given."""
    support, masses = _as_given(law, read, place_of=read)
    whole = sum(masses)
    return [*support], [mass / whole for mass in masses]


def _as_given(law: Discrete, read: Callable[[Any], Any], place_of: Callable[[Any], Fraction]) -> Any:
    """The points in order and their masses, each read from what it was before any rounding to floats."""
    atoms: dict[Fraction, tuple[Any, Any]] = {}
    for point, mass in zip(*law._given, strict=True):  # noqa: SLF001
        x, held = atoms.get(place := place_of(point), (read(point), 0))
        atoms[place] = x, held + read(mass)
    return zip(*(atoms[place] for place in sorted(atoms)), strict=True)


def was_rounded(law: Discrete) -> bool:
    """Whether its floats differ from the numbers that it was given."""
    return law._rounded  # noqa: SLF001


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


QUANTITIES["mean"] = lambda support, probs: Discrete(support, probs).mean
