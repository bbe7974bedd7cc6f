"""Small formulas that several statements use."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import cvartheory as ct

Number = ct.Enclosure | float
Numbers = Sequence[ct.Enclosure]


def dot(a: Numbers, b: Numbers) -> ct.Enclosure:
    return ct.Enclosure(sum(x * y for x, y in zip(a, b, strict=True)))


def kl(p: Numbers, q: Numbers) -> ct.Enclosure:
    """KL(p, q), where q is positive wherever p is."""
    return ct.Enclosure(sum(a * ct.log(a / b) for a, b in zip(p, q, strict=True) if a > 0))


def other_cvar(case: ct.cases.Law) -> ct.Enclosure:
    """The CVaR of a pair's second law."""
    return case.replace(probs=case.other).cvar


def levels(case: ct.cases.Law, probs: Numbers | None = None) -> list[ct.Enclosure]:
    """xₘ − E(xₘ − X)⁺/α for each point, under the case's law or another. Sₘ is where this reaches c."""
    found, held, shortfall = [case.support[0]], ct.Enclosure(0), ct.Enclosure(0)
    for before, x, p in zip(case.support, case.support[1:], probs or case.probs, strict=False):
        held += p
        shortfall += held * (x - before)
        found.append(x - shortfall / case.alpha)
    return found


def cdf_distance(case: ct.cases.Law) -> ct.Enclosure:
    """The largest gap between the CDFs of a pair."""
    return ct.maximum(*map(abs, accumulate(p - q for p, q in zip(case.probs, case.other, strict=True))))


def moved_up(probs: Numbers, mass: ct.Enclosure) -> list[ct.Enclosure]:
    """The probabilities after that much of the lowest mass has moved to the last point."""
    cdf = [ct.maximum(held - mass, 0) for held in accumulate(probs[:-1])]
    return [b - a for a, b in pairwise([ct.Enclosure(0), *cdf, ct.Enclosure(1)])]


def observed(case: ct.cases.Crossing) -> ct.cases.Crossing:
    """The case without the added point, which is one count on the last."""
    return case.replace(beta=[*case.beta[:-1], case.beta[-1] - 1])


def quantile(case: ct.cases.Crossing) -> ct.Enclosure:
    """The observation of rank ⌈nα⌉."""
    ranks = zip(case.support, accumulate(case.beta), strict=True)
    return next(x for x, rank in ranks if rank >= case.n * case.alpha)
