import cvartheory as ct

CASES = ct.cases.law(support="unit", max_points=3, alpha=1, above_cvar=True, n=range(1, 101), u=(0, 300))
STATEMENT = (
    r"P(K_{\inf}(\hat F_n, c) \ge u) \le 2e(1+n)\exp\left(-n\left(u - \log\frac{1-\mu}{1-c}\right)\right)"
)


@ct.claim("kinf-deviation", statement=STATEMENT, over=CASES)
def kinf_deviation(case):
    """The empirical Kinf of a mean, for a law on [0, 1] whose mean is under c."""
    chance = ct.samples(case.law, case.n).probability(lambda s: ct.kinf(s, case.c, 1).value >= case.u)
    rate = case.u - ct.log((1 - case.law.mean) / (1 - case.c))
    return chance <= 2 * ct.e * (1 + case.n) * ct.exp(-case.n * rate)
