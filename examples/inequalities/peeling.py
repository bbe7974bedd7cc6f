import cvartheory as ct

CASES = ct.cases.numbers(p=(0, 1), n=range(1, 301), u=ct.cases.interval(1, 1000, "(]"))
STATEMENT = r"P(\exists s \le n: s\,\mathrm{kl}(\hat p_s, p) \ge u) \le 2e\lceil u\log n\rceil e^{-u}"


def peeling(case):
    """A deviation of a coin's frequency at any time up to n, for u > 1. It needs n ≥ 2."""
    draws = ct.samples(ct.Discrete([0, 1], [1 - case.p, case.p]), case.n)
    chance = draws.ever(lambda s: s.n * ct.kl(s.mean, case.p) >= case.u)
    return chance <= 2 * ct.e * ct.ceil(case.u * ct.log(case.n)) * ct.exp(-case.u)


from_1 = ct.claim("peeling", statement=STATEMENT, over=CASES, expect="refuted")(peeling)
from_2 = ct.claim("peeling-from-2", statement=STATEMENT, over=CASES.filter(lambda case: case.n >= 2))(peeling)
