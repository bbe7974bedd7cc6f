"""The steps about plain numbers in our proofs of the bounds on a crossing probability."""

import math

import cvartheory as ct

from ._numbers import FROM_1, FROM_2, POSITIVE, UP_TO_1, step
from ._paper import OPEN_UNIT


def _at_the_centroid(n: ct.Enclosure) -> ct.Enclosure:
    return (1 - 1 / n) ** (n - 1)


def _third_factor(case: ct.cases.Case, constant: ct.Enclosure) -> ct.Enclosure:
    ct.assume(case.M <= case.n)
    return ct.sqrt(2 * ct.pi * case.n) * (case.M / (constant * case.n)) ** (case.M / 2)


@step("centroid-share", "Grünbaum’s constant is above 1/e", "n ≥ 2 is an integer.", n=FROM_2)
def centroid_share(case: ct.cases.Case) -> ct.Comparison:
    return _at_the_centroid(case.n) > 1 / ct.e


@step(
    "two-points",
    "The exponent of a crossing on two points",
    "The counts are n − 1 and 1, α = 1, and c is in (0, 1).",
    n=FROM_2,
    c=OPEN_UNIT,
)
def two_points(case: ct.cases.Case) -> ct.Comparison:
    n, c = case.n, case.c
    return ct.exp(-n * ct.kl(1 / n, c)) * _at_the_centroid(n) == n * c * (1 - c) ** (n - 1)


@step(
    "hazard-denominator",
    "The two terms of the lower bound’s denominator",
    "s is at least 1/e, the density f at 0 is at least 1/(√(2πe)·u), and λ = f/s.",
    s=UP_TO_1,
    f=POSITIVE,
    u=POSITIVE,
)
def hazard_denominator(case: ct.cases.Case) -> ct.Comparison:
    s, spread = case.s, ct.sqrt(2 * ct.pi * ct.e) * case.u
    ct.assume((s * ct.e >= 1) & (case.f * spread >= 1))
    return s - s / (1 + case.f / s) >= 1 / (ct.e + spread)


@step(
    "tent-variance",
    "A two-sided exponential law of the height h has a variance of at most 1/h²",
    "Its peak is at the quantile v.",
    v=(0, 1),
    h=POSITIVE,
)
def tent_variance(case: ct.cases.Case) -> ct.Comparison:
    return (case.v**2 + (1 - case.v) ** 2) / case.h**2 <= 1 / case.h**2


@step(
    "power-tangent",
    "A convex power lies above its tangent",
    "f and g are the values of two densities, and q = (n − 1)/(n − 2) is above 1.",
    f=(0, math.inf),
    g=(0, math.inf),
    q=ct.cases.interval(1, 2, "(]"),
)
def power_tangent(case: ct.cases.Case) -> ct.Comparison:
    f, g, q = case.f, case.g, case.q
    return f**q >= g**q + q * g ** (q - 1) * (f - g)


@step(
    "stirling-upper",
    "Stirling’s formula errs by at most the factor e^(1/12)",
    "n is a positive integer.",
    n=FROM_1,
)
def stirling_upper(case: ct.cases.Case) -> ct.Comparison:
    n = case.n
    return ct.factorial(n) <= ct.sqrt(2 * ct.pi * n) * (n / ct.e) ** n * ct.exp(ct.Enclosure(1) / 12)


@step(
    "root-gap",
    "The gap between a root of s and 1",
    "L = −log s is in (0, 1], and n ≥ 2 is an integer.",
    L=UP_TO_1,
    n=FROM_2,
)
def root_gap(case: ct.cases.Case) -> ct.Comparison:
    return 1 - ct.exp(-case.L / (case.n - 1)) >= case.L / case.n


@step(
    "least-product",
    "The least value of s·log(1/s) that Grünbaum’s inequality allows",
    "s lies between 1/e and 1 − 1/e.",
    s=OPEN_UNIT,
)
def least_product(case: ct.cases.Case) -> ct.Comparison:
    ct.assume((case.s >= 1 / ct.e) & (case.s <= 1 - 1 / ct.e))
    return -case.s * ct.log(case.s) > ct.Enclosure("0.28")


@step(
    "third-factor-large-n",
    "The printed factor of Lemma 2’s third bound is small enough from n = 40 on",
    "M and n are integers, with 2 ≤ M ≤ n and n ≥ 40.",
    M=FROM_2,
    n=ct.cases.integers(40),
)
def third_factor_large_n(case: ct.cases.Case) -> ct.Comparison:
    return _third_factor(case, ct.Enclosure("2.13")) <= _at_the_centroid(case.n)


@step(
    "third-factor-sharp",
    "With the constant 4√π, that factor is small enough for all n",
    "M and n are integers, with 2 ≤ M ≤ n.",
    M=FROM_2,
    n=FROM_2,
)
def third_factor_sharp(case: ct.cases.Case) -> ct.Comparison:
    return _third_factor(case, 4 * ct.sqrt(ct.pi)) <= _at_the_centroid(case.n)


@step(
    "binomial-tilt",
    "A binomial mass, tilted to its own frequency",
    "j and N are integers with 1 ≤ j ≤ N, and α is in (0, 1).",
    j=FROM_1,
    N=FROM_1,
    alpha=OPEN_UNIT,
)
def binomial_tilt(case: ct.cases.Case) -> ct.Comparison:
    j, n, alpha = case.j, case.N, case.alpha
    ct.assume(j <= n)
    tilted = alpha**j * (1 - alpha) ** (n - j) * ct.exp(n * ct.kl(j / n, alpha))
    return tilted == (j / n) ** j * (1 - j / n) ** (n - j)


@step(
    "ramanujan-term",
    "A term of Ramanujan’s function",
    "j and n are integers, with 1 ≤ j ≤ n.",
    j=FROM_1,
    n=FROM_1,
)
def ramanujan_term(case: ct.cases.Case) -> ct.Comparison:
    j, n = case.j, case.n
    ct.assume(j <= n)
    return ct.factorial(n) / (ct.factorial(n - j) * n**j) <= ct.exp(-((j - 1) ** 2) / (2 * n))


@step(
    "ramanujan-sum",
    "The sum of those bounds, against a Gaussian integral",
    "n is a positive integer.",
    n=FROM_1,
)
def ramanujan_sum(case: ct.cases.Case) -> ct.Comparison:
    n = case.n
    return ct.sum(lambda j: ct.exp(-((j - 1) ** 2) / (2 * n)), 1, n) <= 1 + ct.sqrt(ct.pi * n / 2)


@step(
    "small-eta-factor",
    "The printed factor of Lemma 3 exceeds that sum for a small η",
    "n is a positive integer, and 0 < η ≤ B².",
    n=FROM_1,
    eta=POSITIVE,
    B=POSITIVE,
)
def small_eta_factor(case: ct.cases.Case) -> ct.Comparison:
    ct.assume(case.eta <= case.B**2)
    return case.B / case.eta * ct.exp(case.n * case.eta) >= 1 + ct.sqrt(ct.pi * case.n / 2)


@step(
    "mixing-weight",
    "The cost of raising the level is largest at the lowest point",
    "The levels c ≤ d lie under the points y ≤ x.",
    c=(-math.inf, math.inf),
    d=(-math.inf, math.inf),
    y=(-math.inf, math.inf),
    x=(-math.inf, math.inf),
)
def mixing_weight(case: ct.cases.Case) -> ct.Comparison:
    c, d, x, y = case.c, case.d, case.x, case.y
    ct.assume((c <= d) & (d < y) & (y <= x))
    return ct.log((x - c) / (x - d)) <= ct.log((y - c) / (y - d))
