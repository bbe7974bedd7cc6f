"""Kinf to any precision, with a proven enclosure. Only `fractions` and interval arithmetic enter it."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from mpmath import MPContext

from cvartheory.arithmetic.intervals import Interval, enclose, hull, iv, midpoint
from cvartheory.distributions.rational import Rationals

_mp = MPContext()
_mp.prec = iv.prec


def newton(z: Sequence[Any], p: Sequence[Any], tolerance: Any) -> Any:
    """The t in [0, 1) that maximises Σ p·log(1 − t·z), for z ≤ 1, in floats or mpmath numbers."""
    t = low = tolerance * 0
    high = 1 - tolerance
    for _ in range(10_000):
        w = [zi / (1 - t * zi) for zi in z]
        slope = -sum(pi * wi for pi, wi in zip(p, w, strict=True))
        low, high = (t, high) if slope > 0 else (low, t)
        if slope == 0 or high - low <= tolerance * high:
            break
        step = slope / sum(pi * wi * wi for pi, wi in zip(p, w, strict=True))
        if abs(step) <= tolerance * min(t, 1 - t) or t + step == t:
            break
        t = t + step if low < t + step < high else (low + high) / 2
    return t


def largest_log_mean(z: Rationals, p: Rationals, context: Any = iv) -> tuple[Interval, Any]:
    """An interval around max over 0 ≤ t ≤ 1 of f(t) = Σ p·log(1 − t·z), for z ≤ 1, and the best t.

    This is the least KL from p to a law with E z ≥ 0. Any t gives the lower bound f(t). The law
    p/(1 − t·z), topped up where z = 1 until it is feasible, has a KL below the tangent of f at t.
    """
    masses: dict[Fraction, Fraction] = {}
    for zi, pi in zip(z, p, strict=True):
        if pi:
            masses[zi] = masses.get(zi, Fraction(0)) + pi
    if sum(pi * zi for zi, pi in masses.items()) >= 0:
        return context.mpf(0), 0
    if 1 not in masses and sum(pi * zi / (1 - zi) for zi, pi in masses.items()) <= 0:
        return sum(
            enclose(pi, context) * context.log(enclose(1 - zi, context)) for zi, pi in masses.items()
        ), 1

    mp = _mp
    if context is not iv:
        mp = MPContext()
        mp.prec = context.prec
    z_mp, p_mp = ([mp.mpf(v.numerator) / v.denominator for v in part] for part in (masses, masses.values()))
    best = newton(z_mp, p_mp, mp.ldexp(1, 24 - mp.prec))
    t, value, slope = context.make_mpf((best._mpf_, best._mpf_)), context.mpf(0), context.mpf(0)
    for zi, pi in masses.items():
        z_iv, p_iv = enclose(zi, context), enclose(pi, context)
        value += p_iv * context.log(1 - t * z_iv)
        slope -= p_iv * z_iv / (1 - t * z_iv)
    return hull(max(value.a, context.mpf(0)), value + abs(slope)), best


def set_divergences(
    support: Rationals, probs: Rationals, c: Fraction, alpha: Fraction, context: Any = iv
) -> list[tuple[Interval, Any, Fraction]]:
    """K(y), its maximiser and y, for each y of the support above c."""
    return [
        (
            *largest_log_mean(
                [1 - max(y - x, Fraction(0)) / (alpha * (y - c)) for x in support], probs, context
            ),
            y,
        )
        for y in support
        if y > c
    ]


def minimiser(support: Rationals, probs: Rationals, c: Fraction, alpha: Fraction) -> list[Fraction]:
    """The law p/(1 − t·z) at the best y and t, with any mass left over on y. Only t is rounded."""
    _, best, y = min(set_divergences(support, probs, c, alpha), key=lambda found: found[0].a)
    t = midpoint(iv.make_mpf((_mp.mpf(best)._mpf_,) * 2))
    losses = (max(y - x, Fraction(0)) / (alpha * (y - c)) for x in support)
    q = [p and p / (1 - t + t * loss) for p, loss in zip(probs, losses, strict=True)]
    q[support.index(y)] += max(1 - sum(q), Fraction(0))
    return [mass / sum(q) for mass in q]
