"""E[N(T)] for M-CVTS on two arms whose rewards are 0 or 1, as a chain over their counts of zeros and ones.

An arm's index is (1 − w/α)⁺, where w ~ Beta(zeros + 1, ones + 1).
"""

import functools
from fractions import Fraction
from math import comb
from typing import Any

import cvartheory as ct


@functools.cache
def _under(alpha: Fraction, zeros: int, ones: int) -> Any:
    return ct.beta_tail(alpha, zeros + 1, ones + 1, lower=True)


def _second_is_pulled(alpha: Fraction, a: int, b: int, c: int, d: int) -> Any:
    """The arms have the counts (a, b) and (c, d). The second wins if its w is under the first's and under α.

    P(w₁ > u) is a sum of terms uⁱ(1 − u)ᵐ⁻ⁱ, and each times w₂'s density is a multiple of a beta density.
    """
    m, n = a + b + 1, c + d
    shares = (
        Fraction((n + 1) * comb(n, c) * comb(m, i), (m + n + 1) * comb(m + n, c + i)) for i in range(a + 1)
    )
    wins = ct.sum(share * _under(alpha, c + i, d + m - i) for i, share in enumerate(shares))
    tie = (1 - _under(alpha, a, b)) * (
        1 - _under(alpha, c, d)
    )  # it goes to the less pulled, then to the first
    return wins + tie if n < a + b else wins


def pulls_by_a_chain(zeros: tuple[Any, Any], alpha: Any, horizon: int) -> "ct.Enclosure":
    """Of the second arm. `zeros` are the arms' chances of the reward 0."""
    first, second = map(ct.Enclosure, zeros)

    def step(counts: Any, _: Any) -> list[tuple[Any, Any]]:
        a, b, c, d = map(int, counts)
        pulled = _second_is_pulled(Fraction(str(alpha)), a, b, c, d)
        return [
            ((a + 1, b, c, d), (1 - pulled) * first),
            ((a, b + 1, c, d), (1 - pulled) * (1 - first)),
            ((a, b, c + 1, d), pulled * second),
            ((a, b, c, d + 1), pulled * (1 - second)),
        ]

    return ct.chain((0, 0, 0, 0), step, horizon).expectation(lambda counts: counts[2] + counts[3])
