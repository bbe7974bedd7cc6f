import cvartheory as ct

CASES = ct.cases.numbers(lam=(0.01, 3), u=(0, 10), n=range(1, 31))
STATEMENT = r"P\left(\exists t \le n: e^{\lambda S_t - t\log\cosh\lambda} \ge e^u\right) \le e^{-u}"
TWIN = r"P\left(\exists t \le n: e^{\lambda S_t - t\log\cosh\lambda} \ge e^u\right) \le e^{-u}/2"


def chance(case):
    walk = ct.chain(0, lambda s, t: [(s + 1, 0.5), (s - 1, 0.5)], case.n)
    return walk.ever(lambda s, t: case.lam * s - t * ct.log(ct.cosh(case.lam)) >= case.u)


@ct.claim("ville", statement=STATEMENT, over=CASES)
def ville(case):
    """Ville's inequality, for the exponential martingale of a fair walk S. The twin halves the bound."""
    return chance(case) <= ct.exp(-case.u)


@ct.claim("ville-halved", statement=TWIN, over=CASES, expect="refuted")
def halved(case):
    return chance(case) <= ct.exp(-case.u) / 2
