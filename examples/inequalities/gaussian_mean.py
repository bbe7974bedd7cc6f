import cvartheory as ct

CASES = ct.cases.numbers(sigma=(0.1, 10), eps=(0, 10), n=range(1, 1001))
STATEMENT = r"P(\hat\mu_n - \mu \ge \epsilon) \le \frac12 e^{-n\epsilon^2/(2\sigma^2)}"
TWIN = r"P(|\hat\mu_n - \mu| \ge \epsilon) \le \frac12 e^{-n\epsilon^2/(2\sigma^2)}"


@ct.claim("gaussian-mean", statement=STATEMENT, over=CASES)
def one_side(case):
    """The tail of the mean of normal draws. The twin takes both tails."""
    chance = ct.samples(ct.Normal(0, case.sigma), case.n).probability(lambda s: s.mean >= case.eps)
    return chance <= ct.exp(-case.n * case.eps**2 / (2 * case.sigma**2)) / 2


@ct.claim("gaussian-mean-two-sides", statement=TWIN, over=CASES, expect="refuted")
def two_sides(case):
    chance = ct.samples(ct.Normal(0, case.sigma), case.n).probability(lambda s: abs(s.mean) >= case.eps)
    return chance <= ct.exp(-case.n * case.eps**2 / (2 * case.sigma**2)) / 2
