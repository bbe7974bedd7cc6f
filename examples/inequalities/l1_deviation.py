import cvartheory as ct

CASES = ct.cases.law(max_points=8, alpha=None, n=range(1, 21), delta=(1e-100, 0.05))
STATEMENT = r"P\left(\|\hat p_n - p\|_1 \ge \sqrt{2\log(1/\delta)/n}\right) \le \delta"


@ct.claim("l1-deviation", statement=STATEMENT, over=CASES, expect="refuted")
def l1_deviation(case):
    """A bound on the L1 error of the frequencies that does not grow with the number of points."""
    draws, radius = ct.samples(case.law, case.n), ct.sqrt(2 * ct.log(1 / case.delta) / case.n)
    chance = draws.probability(lambda s: sum(abs(a - b) for a, b in zip(s.probs, case.probs)) >= radius)
    return chance <= case.delta
