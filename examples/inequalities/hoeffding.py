import cvartheory as ct

CASES = ct.cases.law(support="unit", max_points=3, alpha=None, n=range(1, 1001), eps=(0, 1))


@ct.claim("hoeffding", statement=r"P(\hat\mu_n - \mu \ge \epsilon) \le e^{-2n\epsilon^2}", over=CASES)
def hoeffding(case):
    """Hoeffding's inequality, for a law on [0, 1]."""
    chance = ct.samples(case.law, case.n).probability(lambda s: s.mean - case.law.mean >= case.eps)
    return chance <= ct.exp(-2 * case.n * case.eps**2)
