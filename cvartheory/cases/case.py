"""The cases that claims receive. Every number on one is an enclosure."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from typing import Any, Self

from cvartheory.arithmetic.enclosure import Enclosure
from cvartheory.arithmetic.rationals import Values, show, to_json
from cvartheory.cases import quantities
from cvartheory.distributions.rational import rational_cvar

Enclosures = tuple[Enclosure, ...]


def _lift(value: Any) -> Any:
    return tuple(map(Enclosure, value)) if isinstance(value, tuple) else Enclosure(value)


def _exact(name: str, value: Any) -> Any:
    if isinstance(value, tuple | list):
        return tuple(_exact(name, item) for item in value)
    if (exact := Enclosure(value)._exact) is None:
        raise ValueError(f"{name} must be rational, got {value!r}")
    return int(exact) if name in ("beta", "n") and exact.denominator == 1 else exact


class Case:
    """Some named inputs, read as attributes."""

    def __init__(self, values: Values, rigorous: bool = False) -> None:
        self._values, self._rigorous = values, rigorous

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._values:
            known = sorted({*self._values, *(item for item in dir(type(self)) if not item.startswith("_"))})
            raise AttributeError(f"this case has no {name!r}; it has {', '.join(known)}")
        vars(self)[name] = _lift(self._values[name])
        return vars(self)[name]

    def replace(self, **inputs: Any) -> Self:
        """The same case with other rational inputs, such as ``case.replace(alpha=1)``."""
        return type(self)(
            self._values | {name: _exact(name, v) for name, v in inputs.items()}, self._rigorous
        )

    def __repr__(self) -> str:
        return f"{type(self).__name__}({show(to_json(self._values))})"


class Law(Case):
    """A discrete law and a risk level.

    Attributes
    ----------
    support, probs : tuple of Enclosure
        The increasing points and their probabilities.
    M, alpha, cvar : Enclosure
        The number of points, the risk level and the CVaR.
    c, kinf : Enclosure
        In the families that draw a level: that level, and Kinf on this support.
    set_divergences : tuple of Enclosure
        The least KL to each set S_m whose point lies above c.
    other : tuple of Enclosure
        In `pair`: the probabilities of a second law.
    """

    @property
    def _probs(self) -> tuple[Fraction, ...]:
        return self._values["probs"]

    @property
    def _problem(self) -> tuple[Any, Any, Fraction, Fraction]:
        return self._values["support"], self._probs, self.c._exact, self._values["alpha"]

    @cached_property
    def probs(self) -> Enclosures:
        return _lift(self._probs)

    @cached_property
    def M(self) -> Enclosure:
        return Enclosure(len(self._values["support"]))

    @cached_property
    def cvar(self) -> Enclosure:
        return Enclosure(rational_cvar(self._values["support"], self._probs, self._values["alpha"]))

    @cached_property
    def kinf(self) -> Enclosure:
        return quantities.kinf(*self._problem, self._rigorous)

    @cached_property
    def set_divergences(self) -> Enclosures:
        return quantities.set_divergences(*self._problem, self._rigorous)


class Crossing(Law):
    """A Dirichlet boundary crossing. It has all that a `Law` has, with ``probs`` = beta/n.

    Attributes
    ----------
    beta : tuple of Enclosure
    n : Enclosure
        The sum of beta.
    probability : Enclosure
        P(C_alpha(support, w) ≥ c) for w ~ Dir(beta).
    complement : Enclosure
        1 − probability, accurate where it is tiny.
    """

    @cached_property
    def _probs(self) -> tuple[Fraction, ...]:
        total = sum(self._values["beta"])
        return tuple(Fraction(count, total) for count in self._values["beta"])

    @cached_property
    def n(self) -> Enclosure:
        return Enclosure(sum(self._values["beta"]))

    def _crossing(self, below: bool) -> Enclosure:
        support, _, c, alpha = self._problem
        return quantities.crossing(support, self._values["beta"], c, alpha, below, self._rigorous)

    @cached_property
    def probability(self) -> Enclosure:
        return self._crossing(below=False)

    @cached_property
    def complement(self) -> Enclosure:
        return self._crossing(below=True)


class Deviation(Law):
    """The empirical CVaR of n draws from a `Law` on [0, B].

    Attributes
    ----------
    n, epsilon, B : Enclosure
        B is the last point of the support.
    upper_tail, lower_tail : Enclosure
        P(empirical CVaR ≥ cvar + epsilon) and P(empirical CVaR ≤ cvar − epsilon).
    """

    @cached_property
    def B(self) -> Enclosure:
        return self.support[-1]

    def _tail(self, upper: bool) -> Enclosure:
        support, probs, n, epsilon, alpha = (
            self._values[k] for k in ("support", "probs", "n", "epsilon", "alpha")
        )
        return quantities.deviation(support, probs, n, epsilon, alpha, upper, self._rigorous)

    @cached_property
    def upper_tail(self) -> Enclosure:
        return self._tail(upper=True)

    @cached_property
    def lower_tail(self) -> Enclosure:
        return self._tail(upper=False)
