"""False variants of true claims, which the search must refute, and tight true claims, which it must not."""

import math

import cvartheory as ct
from cvartheory.claims.catalogue import paper_claims
from cvartheory.verify.baudry2021 import lemma_2, lemma_9
from cvartheory.verify.baudry2021._formulas import cdf_distance, other_cvar

exp, log, sqrt = ct.exp, ct.log, ct.sqrt
ANY, ABOVE = ct.cases.crossing(), ct.cases.crossing(above_cvar=True)
LAW, UNIT_LAW = ct.cases.law(above_cvar=True), ct.cases.law(above_cvar=True, support="unit")
PAIR, UNIT_PAIR = ct.cases.pair(), ct.cases.pair(support="unit")
DEVIATION, SAMPLE = ct.cases.deviation(), ct.cases.crossing(without=["c"])
WHOLE, REAL = ct.cases.numbers(n=range(1, 5001)), ct.cases.numbers(x=(0, 10))


def chernoff(c, power=1):
    return exp(-power * c.n * c.kinf)


def union(c, power=1):
    return sum(exp(-power * c.n * k) for k in c.set_divergences)


def at_cvar(c):
    return c.replace(c=c.cvar).probability


def apart(c):
    return abs(c.cvar - other_cvar(c))


def ball(c):
    return c.M * ct.maximum(*(abs(p - q) for p, q in zip(c.probs, c.other, strict=True)))


def width(c):
    return c.support[-1] - c.support[0]


def stirling(n):
    return ct.factorial(n) / (sqrt(2 * ct.pi * n) * exp(n * (log(n) - 1)))


def lower(c, power=1):
    return lemma_9.lower_bound(c.n, c.epsilon / c.B, c.alpha) ** power


FALSE = {
    # A constant a little past the tight one.
    "lemma-1-constant": (ABOVE, lambda c: c.probability <= 0.12 * c.M * c.n ** (c.M / 2) * chernoff(c)),
    "union-constant": (ABOVE, lambda c: c.probability <= 0.61 * union(c)),
    "conjecture-constant": (ABOVE, lambda c: c.probability <= 0.68 * chernoff(c)),
    "lemma-2a-constant": (
        ct.cases.crossing(level="reached"),
        lambda c: c.probability >= 1.03 * lemma_2.first_bound(c),
    ),
    "lemma-2b-constant": (ANY, lambda c: c.probability >= 1.03 * lemma_2.second_bound(c, c.kinf)),
    "lemma-2c-constant": (ANY, lambda c: c.probability >= lemma_2.third_bound(c, 6.9)),
    "grunbaum-constant": (SAMPLE, lambda c: at_cvar(c) >= 0.372),
    "pinsker-constant": (UNIT_LAW, lambda c: c.kinf >= 2.06 * (c.alpha * (c.c - c.cvar)) ** 2),
    "lipschitz-constant": (UNIT_PAIR, lambda c: apart(c) <= 0.97 * cdf_distance(c) / c.alpha),
    "ball-constant": (PAIR, lambda c: apart(c) <= 0.48 * ball(c) * width(c) / c.alpha),
    "brown-lower-constant": (DEVIATION, lambda c: c.lower_tail <= 0.97 * lower(c)),
    "brown-upper-constant": (
        DEVIATION,
        lambda c: c.upper_tail <= 0.32 * lemma_9.upper_bound(c.n, c.epsilon / c.B, c.alpha),
    ),
    "stirling-constant": (WHOLE, lambda c: stirling(c.n) <= 1 + 1 / (12 * c.n) + 1 / (300 * c.n**2)),
    # An exponent 5% too strong.
    "lemma-1-exponent": (ABOVE, lambda c: c.probability <= c.M * c.n ** (c.M / 2) * chernoff(c, 1.05)),
    "union-exponent": (ABOVE, lambda c: c.probability <= union(c, 1.05)),
    "lemma-3-exponent": (ABOVE, lambda c: c.probability <= c.n * chernoff(c, 1.05)),
    "lemma-2b-exponent": (ABOVE, lambda c: c.probability >= lemma_2.second_bound(c, 0.95 * c.kinf)),
    "brown-lower-exponent": (DEVIATION, lambda c: c.lower_tail <= lower(c, 1.05)),
    "pinsker-exponent": (UNIT_LAW, lambda c: c.kinf >= (c.alpha * (c.c - c.cvar)) ** 1.9 / 2),
    "grunbaum-exponent": (SAMPLE, lambda c: at_cvar(c) >= (1 - 1 / c.n) ** (0.95 * (c.n - 1))),
    # A dropped factor.
    "lemma-2b-without-n": (ANY, lambda c: c.probability >= c.n * lemma_2.second_bound(c, c.kinf)),
    "lemma-2c-without-root": (ANY, lambda c: c.probability >= sqrt(c.n) * lemma_2.third_bound(c, 7.43)),
    "pinsker-without-alpha": (UNIT_LAW, lambda c: c.kinf >= 2 * c.alpha * (c.c - c.cvar) ** 2),
    "ball-without-points": (PAIR, lambda c: apart(c) <= 2 * ball(c) / c.M * width(c) / c.alpha),
    "brown-without-alpha": (DEVIATION, lambda c: c.lower_tail <= lower(c, 1 / c.alpha)),
    "kinf-without-minimum": (LAW, lambda c: c.kinf >= c.set_divergences[-1]),
    # False only in a corner.
    "large-n-upper": (ABOVE, lambda c: c.probability <= 1e6 * union(c, 1.01)),
    "large-n-lower": (SAMPLE, lambda c: at_cvar(c) >= 0.36 + c.n / 100_000),
    "large-n-deviation": (DEVIATION, lambda c: c.lower_tail <= 1000 * lower(c, 1.2)),
    "large-n-numbers": (WHOLE, lambda c: stirling(c.n) >= 1.00002),
    "small-alpha-lipschitz": (UNIT_PAIR, lambda c: apart(c) <= 300 * cdf_distance(c)),
    "small-alpha-pinsker": (UNIT_LAW, lambda c: c.kinf >= (c.c - c.cvar) ** 2 / 1000),
    "large-scale-ball": (PAIR, lambda c: apart(c) <= 1e6 * ball(c) / c.alpha),
    "large-scale-pinsker": (
        LAW,
        lambda c: c.kinf >= (c.alpha * (c.c - c.cvar) / ct.minimum(width(c), 1e5)) ** 2,
    ),
    "small-scale-crossing": (ABOVE, lambda c: c.probability <= union(c) * ct.minimum(1, 1e4 * width(c))),
    "many-points": (ABOVE, lambda c: c.probability <= union(c) * ct.minimum(1, exp(20 - c.M))),
    "negative-support": (PAIR, lambda c: apart(c) <= ball(c) * abs(c.support[-1]) / c.alpha),
    "narrow-window": (REAL, lambda c: c.x * exp(-c.x / 3) <= 1.1036),
}

# False only far out. Most give the search a slope to follow, and those named "window" give it none.
UNIT, SQUARE = ct.cases.numbers(x=(0, 1)), ct.cases.numbers(x=(0, 1), y=(0, 1))
FAR_OUT = {
    "conjecture": (ABOVE, lambda c: c.probability <= chernoff(c)),
    "near-zero": (UNIT, lambda c: c.x**1.05 >= c.x / 1000),
    "near-one": (UNIT, lambda c: sqrt(1 - c.x**2) <= 1e40 * (1 - c.x)),
    "window-near-zero": (UNIT, lambda c: ct.Enclosure(bool((c.x > 1e-95) & (c.x < 1e-85))) <= 0.5),
    "window-inside": (ct.cases.numbers(x=(-1, 2)), lambda c: ct.Enclosure(bool(0 < abs(c.x) < 1e-70)) <= 0.5),
    "two-variables": (
        SQUARE,
        lambda c: abs(c.x - c.y) ** 0.9 <= 1e6 * abs(c.x - c.y) / (c.x * (1 - c.x) + 1e-99),
    ),
    "tiny-alpha": (UNIT_PAIR, lambda c: apart(c) <= 1e5 * cdf_distance(c) / c.alpha**0.9),
    "tiny-mass": (
        UNIT_LAW,
        lambda c: (
            c.alpha * (c.c - c.cvar) * min(p for p in c.probs if p > 0) ** 0.1
            >= c.alpha * (c.c - c.cvar) / 1e7
        ),
    ),
    "c-near-the-top": (UNIT_LAW.filter(lambda c: c.alpha > 0.01), lambda c: c.kinf <= 200),
    "c-near-the-cvar": (
        UNIT_LAW.filter(lambda c: c.alpha > 0.01),
        lambda c: c.kinf >= (c.c - c.cvar) ** 1.9 / 1e12,
    ),
    "close-laws": (
        UNIT_PAIR.filter(lambda c: c.alpha > 0.01),
        lambda c: apart(c) <= 1e8 * cdf_distance(c) ** 1.1,
    ),
    "tiny-deviation": (DEVIATION, lambda c: c.lower_tail <= 1e6 * (c.epsilon / c.B) ** 0.1),
}

# Claims about samples and series. Those named "large-n" hold up to n = 80 at least.
COINS = ct.cases.numbers(p=(0, 1), n=range(2, 1001), t=(0, 50))
THREE_POINTS = ct.cases.law(support="unit", max_points=3, alpha=None, n=range(1, 101))


def coin(c):
    return ct.samples(ct.Discrete([0, 1], [1 - c.p, c.p]), c.n)


def exceeds(c, width):
    return coin(c).probability(lambda s: s.mean - c.p > width)


def moment(c):
    return ct.samples(c.law, c.n).expectation(lambda s: exp(s.n * ct.kl(s.probs, c.probs)))


SAMPLES = {
    "large-n-no-variance": (COINS, lambda c: exceeds(c, 4 * (c.t + 1) / c.n) <= exp(-c.t)),
    "large-n-hoeffding": (COINS, lambda c: exceeds(c, c.t / 100) <= 100 * exp(-2.2 * c.n * (c.t / 100) ** 2)),
    "large-n-types": (COINS, lambda c: coin(c).expectation(lambda s: exp(s.n * ct.kl(s.mean, c.p))) <= 35),
    "large-n-three-points": (
        THREE_POINTS,
        lambda c: moment(c) <= 100,
    ),
    "large-n-ever": (
        ct.cases.numbers(p=(0, 1), n=range(1, 301), t=(3, 50)),
        lambda c: coin(c).ever(lambda s: s.n * ct.kl(s.mean, c.p) >= c.t) <= 2.4 * exp(-c.t) * sqrt(c.t),
    ),
    "at-a-step": (
        ct.cases.numbers(n=range(20, 1001), t=(2, 5)),
        lambda c: (
            ct.samples(ct.Discrete([0, 1], [0.7, 0.3]), c.n).probability(
                lambda s: (s.mean - 0.3) * sqrt(c.n / 0.21) >= c.t
            )
            <= 10.437 * ct.normal_tail(c.t)
        ),
    ),
    "series-constant": (
        ct.cases.numbers(r=ct.cases.interval(0, 100, "(]")),
        lambda c: ct.sum(lambda t: t**2 * exp(-c.r * t), 1, math.inf) <= 1.999 / (1 - exp(-c.r)) ** 3,
    ),
    "large-n-sum": (
        ct.cases.numbers(n=ct.cases.integers(1)),
        lambda c: ct.sum(lambda t: 1 / t, 1, c.n) >= log(c.n) + 0.57722,
    ),
}
MANY_POINTS = {
    "conjecture-with-a-root": (ABOVE, lambda c: c.probability <= 0.8 * c.n**0.25 * chernoff(c)),
}

# False only where hypotheses are tight together, or at one of the first few sizes.
LINE, HALF_LINE = (-math.inf, math.inf), (0, math.inf)
REGRET = ct.cases.numbers(a=LINE, b=LINE, g=LINE, h=LINE, v=HALF_LINE, w=HALF_LINE)


def unequal_coins(c):
    """The chance that a sum of variables that are b with the chance p, and else 0, is t above its mean."""
    ends = [(0, 1)]
    for b, p in zip(c.b, c.p, strict=True):
        ends = [(s + x, chance * q) for s, chance in ends for x, q in ((b - b * p, p), (-b * p, 1 - p))]
    return ct.sum([chance for s, chance in ends if s >= c.t])


ON_A_BOUNDARY = {
    "tight-hypotheses": (
        REGRET.filter(lambda c: c.a <= c.h + c.v <= c.g + c.w and c.g - c.w <= c.b),
        lambda c: c.a - c.b <= 1.99 * c.w,
    ),
    "second-size": (
        ct.cases.numbers(p=ct.cases.interval(0, 1, "()"), n=range(1, 1001)).filter(lambda c: c.p > 1 / c.n),
        lambda c: coin(c).probability(lambda s: s.mean >= c.p) >= 0.255,
    ),
    "first-length": (
        ct.cases.numbers(
            b=ct.cases.vector((0.1, 10), range(1, 6)), p=ct.cases.vector((0, 1), "b"), t=(0, 20)
        ),
        lambda c: unequal_coins(c) <= exp(-2.5 * c.t**2 / sum(b**2 for b in c.b)),
    ),
}

EQUALITIES = {
    "total-probability": (ANY, lambda c: c.probability + c.complement <= 1),
    "log-of-exp": (REAL, lambda c: log(exp(c.x + 1)) >= c.x + 1),
}
TIGHT_IN_THE_PAPER = (
    "lemma-2a",
    "lemma-2b",
    "lemma-5-sharp",
    "lemma-9-lower",
    "pinsker-sharp",
    "lemma-3-sharp",
    "cvar-lipschitz",
)


def _claims(table):
    return {id: ct.claim(id, statement="", over=over)(function) for id, (over, function) in table.items()}


MUTANTS = _claims(FALSE | FAR_OUT | SAMPLES | MANY_POINTS | ON_A_BOUNDARY)
TRUTHS = _claims(EQUALITIES) | {id: paper_claims()[id] for id in TIGHT_IN_THE_PAPER}
