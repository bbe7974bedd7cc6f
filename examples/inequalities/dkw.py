import cvartheory as ct

CASES = ct.cases.law(max_points=4, alpha=None, n=range(1, 101), eps=(0, 1))
STATEMENT = r"P\left(\sup_x |\hat F_n(x) - F(x)| > \epsilon\right) \le 2e^{-2n\epsilon^2}"


@ct.claim("dkw", statement=STATEMENT, over=CASES)
def dkw(case):
    """The Dvoretzky–Kiefer–Wolfowitz inequality, with Massart's constant."""
    law, draws = case.law, ct.samples(case.law, case.n)
    chance = draws.probability(lambda s: any(abs(s.cdf(x) - law.cdf(x)) > case.eps for x in law.support))
    return chance <= 2 * ct.exp(-2 * case.n * case.eps**2)
