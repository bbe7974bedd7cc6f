import math

import cvartheory as ct


@ct.claim("series", over=ct.cases.numbers(r=ct.cases.interval(0, math.inf, "()")))
def series(case):
    """A series that sums a bound over all sample sizes."""
    return ct.sum(lambda t: t**2 * ct.exp(-case.r * t), 1, math.inf) <= 2 / (1 - ct.exp(-case.r)) ** 3
