import cvartheory as ct

CASES = ct.cases.numbers(p=(0.01, 0.5), h=range(1, 11), n=range(1, 61))
STATEMENT = (
    r"P\left(\exists t \le n: \max_{s \le t} (S_t - S_s) \ge h\right) \le n\left(\frac{p}{1-p}\right)^h"
)
TWIN = r"P\left(\exists t \le n: \max_{s \le t} (S_t - S_s) \ge h\right) \le \left(\frac{p}{1-p}\right)^h"


def alarm(case):
    cusum = ct.chain(0, lambda w, t: [(w + 1, case.p), (max(w - 1, 0), 1 - case.p)], case.n)
    return cusum.ever(lambda w, t: w >= case.h)


@ct.claim("cusum", statement=STATEMENT, over=CASES)
def cusum(case):
    """A false alarm of the CUSUM test for a change point. The walk S goes up with the chance p ≤ ½."""
    return alarm(case) <= case.n * (case.p / (1 - case.p)) ** case.h


@ct.claim("cusum-one-start", statement=TWIN, over=CASES, expect="refuted")
def one_start(case):
    return alarm(case) <= (case.p / (1 - case.p)) ** case.h
