"""True inequalities about vectors that we chose. Each vector has from 2 to 8 entries."""

import math
from collections.abc import Callable
from typing import Any

import cvartheory as ct
from cvartheory import exp, kl, log, sqrt

LENGTHS = range(2, 9)
over, vector, probabilities = ct.cases.numbers, ct.cases.vector, ct.cases.probabilities
LINE, POSITIVE = (-math.inf, math.inf), ct.cases.interval(0, math.inf, "()")
LAW, FULL_LAW = probabilities(LENGTHS), probabilities(LENGTHS, zeros=False)
TWO_LAWS = over(p=LAW, q=probabilities("p", zeros=False))


def total(function: Callable[..., Any], *vectors: Any) -> Any:
    return sum(map(function, *vectors))


def dot(x: Any, y: Any) -> Any:
    return total(lambda a, b: a * b, x, y)


def chi_square(c: Any) -> Any:
    return total(lambda p, q: (p - q) ** 2 / q, c.p, c.q)


def distance(c: Any) -> Any:
    return total(lambda p, q: abs(p - q), c.p, c.q)


VECTORS = {
    "Gibbs": (TWO_LAWS, lambda c: kl(c.p, c.q) >= 0),
    "entropy is at most log n": (over(p=FULL_LAW), lambda c: -dot(c.p, map(log, c.p)) <= log(len(c.p))),
    "KL is at most chi-square": (TWO_LAWS, lambda c: kl(c.p, c.q) <= chi_square(c)),
    "Hellinger is at most KL": (
        TWO_LAWS,
        lambda c: total(lambda p, q: (sqrt(p) - sqrt(q)) ** 2, c.p, c.q) <= kl(c.p, c.q),
    ),
    "distance and chi-square": (TWO_LAWS, lambda c: distance(c) ** 2 <= chi_square(c)),
    "Bretagnolle and Huber": (TWO_LAWS, lambda c: (distance(c) / 2) ** 2 <= 1 - exp(-kl(c.p, c.q))),
    "collisions": (over(p=LAW), lambda c: dot(c.p, c.p) * len(c.p) >= 1),
    "a sum of roots": (over(p=LAW), lambda c: total(sqrt, c.p) <= sqrt(len(c.p))),
    "Jensen for exp": (
        over(p=LAW, x=vector(LINE, "p")),
        lambda c: exp(dot(c.p, c.x)) <= dot(c.p, map(exp, c.x)),
    ),
    "Donsker and Varadhan": (
        over(p=LAW, q=probabilities("p", zeros=False), x=vector(LINE, "p")),
        lambda c: dot(c.p, c.x) <= kl(c.p, c.q) + log(dot(c.q, map(exp, c.x))),
    ),
    "a variance on [0, 1]": (
        over(p=LAW, x=vector((0, 1), "p")),
        lambda c: total(lambda p, x: p * x**2, c.p, c.x) - dot(c.p, c.x) ** 2 <= 0.25,
    ),
    "the two means": (
        over(x=vector(POSITIVE, LENGTHS)),
        lambda c: total(log, c.x) / len(c.x) <= log(sum(c.x) / len(c.x)),
    ),
    "log-sum": (
        over(a=vector(POSITIVE, LENGTHS), b=vector(POSITIVE, "a")),
        lambda c: sum(c.a) * log(sum(c.a) / sum(c.b)) <= total(lambda a, b: a * log(a / b), c.a, c.b),
    ),
    "Cauchy and Schwarz": (
        over(x=vector(LINE, LENGTHS), y=vector(LINE, "x")),
        lambda c: dot(c.x, c.y) ** 2 <= dot(c.x, c.x) * dot(c.y, c.y),
    ),
    "a soft maximum": (over(x=vector(LINE, LENGTHS)), lambda c: ct.maximum(*c.x) <= log(total(exp, c.x))),
    "Weierstrass": (over(x=vector((0, 1), LENGTHS)), lambda c: math.prod(1 - x for x in c.x) >= 1 - sum(c.x)),
}

# This one belongs with those of printed_lemmas.py, which we did not choose.
PINSKER = {"Pinsker on up to 8 points": (TWO_LAWS, lambda c: distance(c) ** 2 / 2 <= kl(c.p, c.q))}
