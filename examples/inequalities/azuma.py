import cvartheory as ct

CASES = ct.cases.numbers(c=ct.cases.vector(range(1, 31), range(1, 11)), a=(0, 100))
STATEMENT = r"P\left(\sum_t X_t \ge a\right) \le \exp\left(-\frac{a^2}{2\sum_t c_t^2}\right)"
TWIN = r"P\left(\sum_t X_t \ge a\right) \le \exp\left(-\frac{a^2}{2n\bar c^2}\right)"


def chance(case):
    walk = ct.chain(0, lambda s, t: [(s + case.c[t - 1], 0.5), (s - case.c[t - 1], 0.5)], len(case.c))
    return walk.probability(lambda s: s >= case.a)


@ct.claim("azuma", statement=STATEMENT, over=CASES)
def azuma(case):
    """Azuma's inequality, for fair steps of ±cₜ. The twin puts their mean size for each."""
    return chance(case) <= ct.exp(-(case.a**2) / (2 * sum(c**2 for c in case.c)))


@ct.claim("azuma-mean-range", statement=TWIN, over=CASES, expect="refuted")
def mean_range(case):
    return chance(case) <= ct.exp(-(case.a**2) * len(case.c) / (2 * sum(case.c) ** 2))
