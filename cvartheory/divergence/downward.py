"""The least KL from a law to the convex set {CVaR ≤ c}, with a proven enclosure.

A law q is in the set when E_q z_y ≥ 0 for every y > c, where z_y is (y − x)⁺ − α(y − c) over its largest
value. The y that matters is the α-quantile of the closest law. Floats find it, and intervals judge it.
"""

from fractions import Fraction

from cvartheory.arithmetic.intervals import Interval, enclose, hull, iv
from cvartheory.distributions.rational import Rationals, rational_cvar
from cvartheory.divergence.precise import newton


def _saddle(x: list[float], p: list[float], alpha: float) -> tuple[float, float, list[float]]:
    """y, t and the closest law, for points measured from c."""
    low, high = 0.0, x[-1]
    for _ in range(44):
        y = (low + high) / 2
        z = [(max(y - xi, 0.0) - alpha * y) / (y - x[0] - alpha * y) for xi in x]
        t = newton(z, p, 1e-15)
        q = [pi / (1 - t * zi) for pi, zi in zip(p, z, strict=True)]
        below = sum(qi for qi, xi in zip(q, x, strict=True) if xi < y)
        low, high = (y, high) if below < alpha * sum(q) else (low, y)
    return y, t, q


def downward_divergence(support: Rationals, probs: Rationals, c: Fraction, alpha: Fraction) -> Interval:
    """For positive masses on an increasing support whose first point is below c."""
    if rational_cvar(support, probs, alpha) <= c:
        return iv.mpf(0)
    x = [(point - c) / (support[-1] - support[0]) for point in support]
    best_y, best_t, closest = _saddle([*map(float, x)], [*map(float, probs)], float(alpha))

    y, t = Fraction(best_y), Fraction(best_t)
    z = [(max(y - xi, Fraction(0)) - alpha * y) / (y - x[0] - alpha * y) for xi in x]
    lower: Interval = sum(enclose(p) * iv.log(enclose(1 - t * zi)) for p, zi in zip(probs, z, strict=True))

    q = [Fraction(mass) for mass in closest]
    extra = q[0] / 2**50
    while rational_cvar(x, q, alpha) > 0:  # rounding left it just outside the set
        q[0], extra = q[0] + extra, 4 * extra
    total = sum(q)
    upper = sum(enclose(p) * iv.log(enclose(p * total / qi)) for p, qi in zip(probs, q, strict=True))
    return hull(max(lower.a, iv.mpf(0)), upper)
