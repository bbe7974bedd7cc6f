import cvartheory as ct

CASES = ct.cases.law(support="unit", max_points=3, alpha=None, n=range(2, 301), delta=(1e-100, 1))
STATEMENT = r"P(\mu - \hat\mu_n > \sqrt{2\hat\sigma_n^2 w} + 7w/3) \le \delta,\ w = \log(2/\delta)/(n-1)"


@ct.claim("empirical-bernstein", statement=STATEMENT, over=CASES)
def empirical_bernstein(case):
    """Maurer and Pontil's empirical Bernstein inequality, for a law on [0, 1]."""
    mu, w = case.law.mean, ct.log(2 / case.delta) / (case.n - 1)
    draws = ct.samples(case.law, case.n)
    return draws.probability(lambda s: mu - s.mean > ct.sqrt(2 * s.variance * w) + 7 * w / 3) <= case.delta
