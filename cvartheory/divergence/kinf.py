"""The public `kinf`: validation, the cases that need no solver, and the choice of method."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from cvartheory.arithmetic.balls import Evaluation, binary, rounding
from cvartheory.arithmetic.floats import computed_float
from cvartheory.arithmetic.rationals import exact
from cvartheory.distributions.discrete import Discrete, as_fractions, was_rounded
from cvartheory.distributions.rational import rational_cvar
from cvartheory.distributions.risk import Law, as_enclosed, as_law, asks_for_enclosures, cvar_of, upper_bound
from cvartheory.divergence.dual import continuous_dual, discrete_dual, quadrature_law
from cvartheory.divergence.enclosed import EnclosedKinf
from cvartheory.divergence.precise import least, projections
from cvartheory.divergence.result import KinfResult
from cvartheory.interface import checks
from cvartheory.interface.checks import Real
from cvartheory.interface.errors import BadInput, SolverError
from cvartheory.kernel.numbers import Ball
from cvartheory.kernel.work import Undecided

if TYPE_CHECKING:
    from mpmath import mpf

MAX_PRIMAL_POINTS = 300
MAX_DIGITS = 10_000
MAX_PRECISE_WORK = 2e7  # points² × digits
_FEW = 50  # up to this many points, exact arithmetic takes a fraction of a second


def kinf(
    dist: Any,
    c: Real,
    alpha: Real,
    *,
    upper: Real | None = None,
    method: str = "dual",
    digits: int | None = None,
) -> KinfResult:
    """Kinf, the least Kullback–Leibler divergence from a law to any law whose CVaR is at least `c`.

    Parameters
    ----------
    dist : Discrete, GaussianMixture, bounded scipy.stats law or array_like of samples
        The law from which the divergence is measured.
    c : float
        The CVaR that the other law must reach. For a discrete law, fractions and decimals count exactly.
    alpha : float
        The risk level, in (0, 1]. The CVaR is the mean of the lowest `alpha` of the mass.
    upper : float, optional
        Let the other law take any values up to this bound. By default it keeps to the support of `dist`.
    method : {"dual", "primal"}
        "dual" solves the dual problem, and is fast. "primal" minimises the divergence directly, with one
        conic program for each point of a discrete law.
    digits : int, optional
        Return mpmath numbers that are right to this many digits, with proven bounds. The law must be
        discrete. A float counts by its binary value, so pass ``Fraction("0.3")`` for an exact decimal.

    Returns
    -------
    KinfResult
        Its value is 0 where the CVaR already reaches `c`, and infinite where no law does. If the law or any
        other argument holds an enclosure, as inside a claim, all its numbers are enclosures.

    Raises
    ------
    SolverError
        If the method fails, or cannot bound its own error.

    Examples
    --------
    >>> import cvartheory as ct
    >>> law = ct.Discrete([0, 0.5, 1], [0.3, 0.4, 0.3])
    >>> round(ct.kinf(law, 0.4, 0.5).value, 12)
    0.140946978471
    >>> ct.kinf(law, 0.4, 0.5).minimizer.probs.round(3)
    array([0.146, 0.308, 0.546])
    >>> ct.kinf(law, ct.Enclosure(0.4), 0.5).value
    [0.140946978470, 0.140946978471]
    """
    if asks_for_enclosures(dist, c, alpha, upper) and method == "dual" and digits is None:
        return EnclosedKinf(as_enclosed("dist", dist), c, alpha, upper)
    law = as_law("dist", dist)
    target = checks.real("c", c, isinstance(law, Discrete))
    level, bound = checks.level(alpha), upper_bound("dist", law, upper)
    if method != "dual" or digits is not None:
        checks.choice("method", method, ("dual", "primal"))
        if not isinstance(law, Discrete):
            raise BadInput(f"method='primal' and digits need a discrete law, got {law!r}; use method='dual'")
        if digits is not None:
            if method == "primal":
                raise BadInput(f"digits={digits} needs method='dual': the conic solver works in floats")
            digits = checks.count("digits", digits, MAX_DIGITS, "ask for fewer")
            work, instead = len(law.support) ** 2 * max(digits, 100), "leave digits out to work in floats"
            checks.within("points² × max(digits, 100)", work, MAX_PRECISE_WORK, instead)
            return _precise(law, c, alpha, upper, digits, checks.exact)
        checks.within("the size of the support", len(law.support), MAX_PRIMAL_POINTS, "use method='dual'")

    if type(c) is float and type(alpha) is float and (upper is None or type(upper) is float):
        rounded = False  # the usual call, which must be quick
    else:
        rounded = checks.any_rounded(c, alpha, upper)
    if not isinstance(law, Discrete):
        gap = checks.typed(bound if upper is None else upper) - checks.typed(c) if rounded else 0
        if 0 < gap < 1e-9 * abs(target):
            raise BadInput(f"c={checks.shown(c)} is too near the bound {bound!r} for an integral in floats")
    elif (rounded or was_rounded(law)) and not checks.is_computed(c):
        return _of_exact_inputs(law, c, alpha, upper, method)
    found = _in_floats(law, target, level, bound, method)
    computed_float(found.value)
    return found


def _in_floats(law: Law, target: float, level: float, bound: float, method: str) -> KinfResult:
    lowest = law.low  # of the points that have mass
    if isinstance(law, Discrete) and law.probs.item(0) == 0:
        lowest = law.support[np.argmax(law.probs > 0)]
    if target <= lowest:
        return _reached(law, at=bound, zero=0.0, at_most=0.0)
    if target >= bound:
        return _out_of_reach(math.inf)

    minimizer = None
    if not isinstance(law, Discrete):
        value, low, high, t, y = continuous_dual(law, target, level, bound)
    elif method == "dual":
        value, low, high, t, y = discrete_dual(law.support, law.probs, target, level, bound)
    else:
        from cvartheory.divergence.primal import primal  # cvxpy is slow to import

        extended = Discrete(np.append(law.support, bound), np.append(law.probs, 0))
        (value, low, high, t, y), q = primal(extended.support, extended.probs, target, level)
        minimizer = partial(Discrete, extended.support, q)
    if not low <= value <= high < math.inf:
        raise SolverError(f"Kinf at c={target!r}, alpha={level!r} is beyond floats; pass digits=20")
    # Where c is the CVaR rounded to a float, the answer is 0. The enclosure still holds the exact one.
    if value == 0 or (value < 1e-12 and target <= cvar_of(law, level)):
        return _reached(law, at=bound, zero=0.0, at_most=high)
    if minimizer is None:
        minimizer = partial(_tilted, law, target, level, t, y)
    return KinfResult(value, low, high, t, y, minimizer)  # keywords would add 5% to a small solve


def _of_exact_inputs(law: Discrete, c: Real, alpha: Real, upper: Real | None, method: str) -> KinfResult:
    """Floats serve unless rounding the inputs would show in the answer.

    Kinf rises with c and falls with α. Rounding the points moves a CVaR by no more than `slack`.
    """
    target, level, bound = float(c), float(alpha), upper_bound("dist", law, upper)
    slack = 2 * (math.ulp(target) + 2 * math.ulp(min(law.low, 0.0)))
    spare = math.ulp(level) if checks.any_rounded(alpha) else 0.0
    with contextlib.suppress(SolverError):
        low = _in_floats(law, target - slack, min(level + spare, 1.0), bound, "dual").lower_bound
        high = _in_floats(law, target + slack, level - spare, bound, "dual").upper_bound
        if low == high or high - low <= (1e-10 * low if len(law.support) <= _FEW else 1e-6 * low + 1e-15):
            found = _in_floats(law, target, level, bound, method)
            return replace(
                found, lower_bound=min(low, found.lower_bound), upper_bound=max(high, found.upper_bound)
            )
    proven = _precise(law, c, alpha, upper, 17, checks.typed)
    value, low, high = float(proven.value), float(proven.lower_bound), float(proven.upper_bound)
    if proven.y is None or proven.multiplier is None:
        t, y = (0.0 if value == 0 else None), None
    else:
        t, y = float(proven.multiplier), float(proven.y)
        low, high = math.nextafter(low, 0), math.nextafter(high, math.inf)
    return replace(proven, value=value, lower_bound=low, upper_bound=high, multiplier=t, y=y, _digits=None)


def _reached(law: Law, at: float, zero: "float | mpf", at_most: "float | mpf") -> KinfResult:
    """The CVaR already reaches c, so the law is its own minimizer. `at` is the bound on its rewards."""
    return KinfResult(zero, zero, at_most, multiplier=zero, y=None, _minimizer=partial(_on_points, law, at))


def _out_of_reach(infinity: "float | mpf") -> KinfResult:
    return KinfResult(infinity, infinity, infinity, multiplier=None, y=None, _minimizer=None)


def _on_points(law: Law, y: float) -> Discrete:
    return law if isinstance(law, Discrete) else quadrature_law(law, y)


def _tilted(law: Law, c: float, alpha: float, t: float, y: float) -> Discrete:
    """q = p/(1 − t·z), with the mass that is left over on y."""
    base = _on_points(law, y)
    if t == 0:
        return base
    u = np.maximum(y - base.support, 0) / alpha / (y - c)
    q = np.divide(base.probs, (1 - t) + t * u, out=np.zeros_like(u), where=base.probs > 0)
    q = np.append(q, max(float(q @ (u - 1)), 0.0))
    return Discrete(np.append(base.support, y), q / q.sum())


def _precise(
    law: Discrete,
    target: Real,
    level: Real,
    upper: Real | None,
    digits: int,
    read: Callable[[Real], Fraction],
) -> KinfResult:
    """Raise the working precision until the enclosure is narrower than the last digit.

    `read` gives the exact value of an input.
    """
    import mpmath

    (support, probs), c, alpha = as_fractions(law, read), read(target), read(level)
    if upper is not None and read(upper) > support[-1]:
        support, probs = [*support, read(upper)], [*probs, Fraction(0)]
    if rational_cvar(support, probs, alpha) >= c:
        return _reached(law, at=law.high, zero=mpmath.mpf(0), at_most=mpmath.mpf(0))
    if c >= support[-1]:
        return _out_of_reach(mpmath.inf)
    if 100 * len(support) * sum(y > c for y in support) > 2 * MAX_PRECISE_WORK:
        raise BadInput(
            f"Kinf at c={checks.shown(target)} turns on digits that floats lose, and the law has too many "
            "points to work exactly; take any common offset off c and the points, or merge some points"
        )
    masses = [*map(exact, probs)]

    def as_mpf(ball: Ball) -> "mpf":
        return mpmath.mp.make_mpf(mpmath.libmp.from_man_exp(*binary(ball)))

    def attempt() -> KinfResult | None:
        sets = projections([*map(exact, support)], masses, exact(c), exact(alpha))
        whole = Ball(least(sets))
        if not 2 * whole.rad() * 10 ** (digits + 2) <= whole:
            return None
        m, best = min(sets.items(), key=lambda item: Ball(item[1].divergence).mid())
        closest = [max(float(Ball(q)), 0.0) for q in best.law(masses)]
        return KinfResult(
            value=as_mpf(whole),
            lower_bound=as_mpf(whole.lower()),
            upper_bound=as_mpf(whole.upper()),
            multiplier=as_mpf(Ball(best.multiplier)),
            y=as_mpf(Ball(exact(support[m]))),
            _minimizer=partial(Discrete, [*map(float, support)], closest),
            _digits=digits,
        )

    for guard in (96, 384, 1536, 6144):
        with contextlib.suppress(Undecided):
            result = Evaluation(math.ceil(digits * math.log2(10)) + guard).run(rounding, attempt)
            if result is not None:
                return result
    raise SolverError(f"Kinf could not be enclosed to {digits} digits")
