"""A law that a claim builds from numbers of its own."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from cvartheory.arithmetic.balls import hull, rounding
from cvartheory.arithmetic.enclosure import Enclosure, enclosing, rational, value
from cvartheory.arithmetic.floats import Number, face, wide
from cvartheory.arithmetic.rationals import Values, parse_list
from cvartheory.cases.laws import Crossing, Law
from cvartheory.claims.case import checked_case, symbolic_case, symbolic_input
from cvartheory.distributions.discrete import Discrete
from cvartheory.distributions.rational import extreme, rational_end
from cvartheory.distributions.risk import cvar
from cvartheory.divergence.enclosed import EnclosedKinf
from cvartheory.formulas.lists import QUANTITIES, is_on_arrays, is_written
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.numbers import Plain, Rational


class _Between:
    """A law with irrational inputs, between two that bracket it."""

    def __init__(self, inputs: Values, worse: Law, better: Law) -> None:
        vars(self).update(inputs)
        self._laws = worse, better

    def __getattr__(self, name: str) -> Enclosure:
        if name not in ("cvar", "kinf", "probability", "complement", "n", "M"):
            raise AttributeError(f"a law with irrational inputs has no {name!r}")
        return enclosing(rounding(hull, [face(value(getattr(law, name))) for law in self._laws]))


def _plain(number: Enclosure) -> Plain:
    """A float of unknown origin counts with its margin."""
    exact = rational(number)
    return wide(value(number)) if exact is None else exact


def _ends(number: Enclosure) -> tuple[Rational, Rational]:
    return rational_end(_plain(number), upward=False), rational_end(_plain(number), upward=True)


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
    if is_written(*(numbers := (support, given, alpha, 0 if c is None else c))) or is_on_arrays(*numbers):
        symbols = {"support": support, name: given, "alpha": alpha} | ({} if c is None else {"c": c})
        return symbolic_case(kind, {key: symbolic_input(x) for key, x in symbols.items()}, symbols)
    points = [Enclosure(x) for x in parse_list("support", support)]
    masses = [Enclosure(x) for x in parse_list(name, given)]
    if len(points) != len(masses) or not points:
        raise BadInput(f"support and {name} must have one length, got {len(points)} and {len(masses)}")
    order = sorted(range(len(points)), key=lambda i: _ends(points[i]))  # `extreme` allows for any overlap
    inputs: Values = {"support": tuple(points[i] for i in order), name: tuple(masses[i] for i in order)}
    inputs |= {key: Enclosure(number) for key, number in (("alpha", alpha), ("c", c)) if number is not None}

    least, most = _ends(sum(masses, Enclosure(0)))
    if beta is None and not (least <= 1 <= most and all(high >= 0 for _, high in map(_ends, masses))):
        raise BadInput(f"probs must be probabilities with a sum of 1, got {masses}")
    if beta is not None and None in map(rational, masses):
        raise BadInput(f"beta must be whole numbers, got {masses}")
    if min(_ends(inputs["alpha"])) > 1:
        raise BadInput(f"alpha must lie in (0, 1], got {alpha}")
    plain = {key: tuple(map(_plain, x)) if type(x) is tuple else _plain(x) for key, x in inputs.items()}
    worse, better = extreme(plain, better=False), extreme(plain, better=True)
    if worse == better:
        return checked_case(kind, worse)
    return _Between(inputs, checked_case(kind, worse), checked_case(kind, better))


def _of_any_numbers(attribute: str, masses: str, support: Any, given: Any, c: Any, alpha: Any) -> Enclosure:
    return getattr(build(support, **{masses: given}, alpha=alpha, c=c), attribute)


# In a formula these may have irrational inputs, and their points need not be in order.
QUANTITIES["crossing"] = partial(_of_any_numbers, "probability", "beta")
QUANTITIES["no_crossing"] = partial(_of_any_numbers, "complement", "beta")
QUANTITIES["cvar"] = lambda support, probs, alpha: cvar(Discrete(support, probs), alpha)
QUANTITIES["kinf"] = lambda support, probs, c, alpha: (
    EnclosedKinf(Discrete(support, probs), c, alpha, None).value
)
