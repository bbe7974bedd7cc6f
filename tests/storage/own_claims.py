"""A user's claims, whose proofs and refutations are stored in each format. Those named wrong-… are false."""

import functools
import math

import mpmath

import cvartheory as ct

UNIT, SIGNED, OPEN = (0, 1), (-1, 1), ct.cases.interval(0, 1, "()")


def claim(id, **ranges):
    return ct.claim(id, statement=rf"\text{{{id}}}", over=ct.cases.numbers(**ranges))


@claim("unequal", x=SIGNED, y=SIGNED)
def unequal(case):
    ct.assume((case.x != 0) & (case.y != 0))
    return case.x**2 + case.y**2 <= 2


@claim("either", x=(0, 5), y=(0, 5))
def either(case):
    ct.assume(((case.x >= 1) & (case.y >= 1)) | (case.x >= 3))
    return case.x + case.y >= 1


@claim("printing", x=UNIT)
def printing(case):
    print(case.x, case)
    return ct.sinh(case.x) <= ct.sqrt(2) * case.x


@claim("chernoff", p=UNIT, q=OPEN, w=UNIT)
def chernoff(case):
    return ct.exp(-case.w * abs(ct.kl(case.p, case.q))) <= 1


@claim("pinsker", p=UNIT, q=UNIT)
def pinsker(case):
    return ct.kl(case.p, case.q) >= 2 * (case.p - case.q) ** 2


@claim("long-end", x=(0, mpmath.pi / 2))
def long_end(case):
    return case.x <= 2


@claim("counting", n=range(1, 6), x=UNIT)
def counting(case):
    ct.assume(case.n >= 2)
    return sum(case.x**k for k in range(case.n)) <= case.n


@claim("all-integers", n=ct.cases.integers(1), x=(0, math.inf))
def all_integers(case):
    return ct.minimum(case.x, 1) <= case.n


@claim("false", x=UNIT)
def false(case):
    return ct.exp(case.x) <= ct.pi * case.x


@claim("wrong-signs", x=SIGNED, y=SIGNED)
def wrong_signs(case):
    return abs(case.x + case.y) <= (1 if (case.x > 0) == (case.y > 0) else 2)


@claim("wrong-memo", x=UNIT, y=UNIT)
def wrong_memo(case):
    exp = functools.partial(lambda known, v: known.setdefault(str(v), ct.exp(v)), {})
    return exp(case.x) <= exp(case.y)


@claim("wrong-empty", x=UNIT)
def wrong_empty(case):
    ct.assume(case.x > 2)
    return case.x >= 5


@claim("wrong-undefined", p=UNIT, q=UNIT)
def wrong_undefined(case):
    return case.q * abs(ct.kl(case.p, case.q)) >= 0


@claim("wrong-refutation", x=SIGNED, y=SIGNED)
def wrong_refutation(case):
    ct.assume((case.x > 0) != (case.y > 0))
    return case.x * case.y <= 0
