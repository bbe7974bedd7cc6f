"""The steps about plain numbers in our proofs of the bounds on Kinf, and of Theorems 2 and 3."""

import math

import cvartheory as ct

from ._numbers import FROM_1, FROM_2, POSITIVE, UP_TO_1, step
from ._paper import OPEN_UNIT


@step(
    "coins-linear",
    "Two coins whose means are under α",
    "The means are a and a + αΔ ≤ α. At a = 0 the divergence is infinite.",
    a=(0, 1),
    alpha=UP_TO_1,
    gap=POSITIVE,
)
def coins_linear(case: ct.cases.Case) -> ct.Comparison:
    b = case.a + case.alpha * case.gap
    ct.assume(b <= case.alpha)
    return ct.kl(b, case.a) >= case.alpha * case.gap**2 / 2


@step(
    "coins-best",
    "Two coins whose means are under α, with the best constant",
    "The means are a ≤ b ≤ α, and m = min(α, 1/2).",
    a=(0, 1),
    b=(0, 1),
    alpha=UP_TO_1,
)
def coins_best(case: ct.cases.Case) -> ct.Comparison:
    a, b, m = case.a, case.b, ct.minimum(case.alpha, 0.5)
    ct.assume((a <= b) & (b <= case.alpha))
    return ct.kl(b, a) >= (b - a) ** 2 / (2 * m * (1 - m))


@step(
    "bonus-pulls",
    "The pulls until a bonus is under the gap",
    "f, α, n and the gap are positive.",
    f=POSITIVE,
    alpha=UP_TO_1,
    n=POSITIVE,
    gap=POSITIVE,
)
def bonus_pulls(case: ct.cases.Case) -> ct.Comparison:
    ct.assume(ct.sqrt(5 * case.f / (case.alpha * case.n)) <= case.gap)
    return case.n >= 5 * case.f / (case.alpha * case.gap**2)


@step(
    "absorbed-factor",
    "The factor n costs the share η of the exponent",
    "n and K are positive, and η is in (0, 1).",
    n=POSITIVE,
    K=POSITIVE,
    eta=OPEN_UNIT,
)
def absorbed_factor(case: ct.cases.Case) -> ct.Comparison:
    rate = case.eta * case.K
    return case.n <= ct.exp(rate * case.n) / (ct.e * rate)


@step(
    "bernstein-height",
    "A Bernstein polynomial is at most 1, which is n + 1 times its average",
    "k and n are integers with 0 ≤ k ≤ n, and t is in [0, 1].",
    k=ct.cases.integers(0),
    n=FROM_1,
    t=(0, 1),
)
def bernstein_height(case: ct.cases.Case) -> ct.Comparison:
    k, n, t = case.k, case.n, case.t
    ct.assume(k <= n)
    return ct.binomial(n, k) * t**k * (1 - t) ** (n - k) <= 1


@step(
    "odds-of-a-likely-event",
    "The odds against an event that has the chance 1/e or more",
    "p lies between 1/e and 1.",
    p=UP_TO_1,
)
def odds_of_a_likely_event(case: ct.cases.Case) -> ct.Comparison:
    ct.assume(case.p >= 1 / ct.e)
    return 1 / case.p - 1 <= ct.e * (1 - case.p)


@step("second-sum", "The two series that bound the second sum of Theorem 3", "ρ is in (0, 1].", rho=UP_TO_1)
def second_sum(case: ct.cases.Case) -> ct.Comparison:
    rho = case.rho
    first = ct.sum(lambda n: (n + 1) ** 2 * ct.exp(-2 * n * rho), 1, math.inf)
    return (first <= 1 / rho**3) & (ct.sum(lambda n: ct.exp(-n * rho / 2), 1, math.inf) <= 2 / rho)


@step(
    "added-counts",
    "The added counts lower a frequency by little",
    "F is a frequency among n observations, and M counts are added.",
    F=(0, 1),
    n=FROM_1,
    M=FROM_2,
)
def added_counts(case: ct.cases.Case) -> ct.Comparison:
    return case.n * case.F / (case.n + case.M) >= case.F - case.M / (case.n + case.M)


@step(
    "one-added-count",
    "One added count costs a bounded factor",
    "The level is g > 0 under the quantile and d ≥ 0 above a point, and g + d ≤ R.",
    g=POSITIVE,
    d=(0, math.inf),
    R=POSITIVE,
)
def one_added_count(case: ct.cases.Case) -> ct.Comparison:
    ct.assume(case.g + case.d <= case.R)
    return 1 / (1 + case.d / case.g) >= case.g / case.R


@step("reciprocal-parabola", "A parabola above 1/(1 + x)", "x ≥ −1/2.", x=(-0.5, math.inf))
def reciprocal_parabola(case: ct.cases.Case) -> ct.Comparison:
    return 1 / (1 + case.x) <= 1 - case.x + 2 * case.x**2


@step(
    "low-index-rate",
    "The rate at which the best arm’s index stops being low",
    "λ = √ρ/4 with ρ in (0, 1], and n ≥ 1 and M ≥ 2 are integers.",
    rho=UP_TO_1,
    n=FROM_1,
    M=FROM_2,
)
def low_index_rate(case: ct.cases.Case) -> ct.Comparison:
    rho, prior = case.rho, case.M - 1
    rate = ct.sqrt(rho) / 4
    bound = (ct.Enclosure(4) / 3) ** prior * ct.exp(-case.n * rho / 8)
    return (1 - rate * ct.sqrt(rho) + 2 * rate**2) ** case.n / (1 - rate) ** prior <= bound
