import cvartheory as ct

CASES = ct.cases.law(support="unit", max_points=3, alpha=None, n=range(1, 101), t=(0, 100))
STATEMENT = r"P\left(\hat\mu_n - \mu > \sqrt{2\sigma^2 t/n} + t/(3n)\right) \le e^{-t}"


@ct.claim("bernstein", statement=STATEMENT, over=CASES)
def bernstein(case):
    """Bernstein's inequality, for a law on [0, 1]."""
    limit = case.law.mean + ct.sqrt(2 * case.law.variance * case.t / case.n) + case.t / (3 * case.n)
    return ct.samples(case.law, case.n).probability(lambda s: s.mean > limit) <= ct.exp(-case.t)
