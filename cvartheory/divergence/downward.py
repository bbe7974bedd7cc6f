"""The least KL from a law to the convex set {CVaR ≤ c}, with a proven enclosure.

The set is the intersection over y of the half-spaces E(y − X)⁺ ≥ α(y − c), and only the half-space at the
α-quantile of the closest law binds. Either that quantile is a point of the support, and the closest law is
the projection on its half-space. Or the closest law has exactly the mass α on the lowest j points, with a
mean of at most c there. Each candidate of the second kind is in the set, so the least one is the answer.
"""

import math
from itertools import accumulate, pairwise

from cvartheory.arithmetic.balls import total
from cvartheory.arithmetic.operations import finite_log, minimum
from cvartheory.distributions.rational import Rationals, rational_cvar
from cvartheory.divergence.precise import project
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.numbers import ZERO, Ball, Finite, Plain, Rational


def kinf_below(support: Rationals, probs: Rationals, c: Rational, alpha: Rational) -> Plain:
    """For an increasing support. It runs inside `rounding`."""
    if not all(probs) or any(a == b for a, b in pairwise(support)):
        raise BadInput("kinf_below needs distinct points, each with a positive probability")
    if c <= support[0]:
        raise BadInput("kinf_below needs c above the first point")
    if rational_cvar(support, probs, alpha) <= c:
        return ZERO
    first = support[0]
    sure: list[Plain] = [math.inf]  # the divergences of laws that are in the set
    perhaps: list[Finite] = []  # and of those that may be
    for j, (y, mass) in enumerate(zip(support, accumulate(probs), strict=True), 1):
        if alpha < 1 or mass == 1:  # the candidate with the mass α on the lowest j points
            lowest = project([(x - first) / (c - first) for x in support[:j]], [p / mass for p in probs[:j]])
            rest = (1 - mass) * finite_log((1 - mass) / (1 - alpha)) if mass < 1 else 0
            sure.append(mass * (finite_log(mass / alpha) + lowest.divergence) + rest)
        if y > c and alpha < 1:  # the projection at y, which counts if y is its α-quantile
            found = project([(min(x, y) - first) / (y - first - alpha * (y - c)) for x in support], probs)
            law = found.law(probs)
            under, above = total(law[: j - 1]), total(law[j:])
            if under <= alpha and above <= 1 - alpha:
                sure.append(found.divergence)
            elif not (under > alpha or above > 1 - alpha):
                perhaps.append(found.divergence)
    best = minimum(*sure)
    return Ball(minimum(best, *perhaps)).union(Ball(best)).nonnegative_part()
