import cvartheory as ct

CASES = ct.cases.law(support="unit", max_points=2, alpha=None, n=range(2, 1001), delta=(1e-100, 1))
STATEMENT = r"P\left(\mu - \hat\mu_n > \frac{7\log(2/\delta)}{3(n-1)}\right) \le \delta"


@ct.claim("no-variance-term", statement=STATEMENT, over=CASES, expect="refuted")
def no_variance_term(case):
    """The empirical Bernstein inequality without its variance term."""
    width = 7 * ct.log(2 / case.delta) / (3 * (case.n - 1))
    return ct.samples(case.law, case.n).probability(lambda s: case.law.mean - s.mean > width) <= case.delta
