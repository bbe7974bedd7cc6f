"""Events about the mean of normal, exponential and Poisson draws, against SciPy."""

import pytest
from scipy import stats

import cvartheory as ct

N = 8
LAWS = {  # ours, SciPy's, and the law of the sum of N draws
    "normal": (ct.Normal(2, 3), stats.norm(2, 3), stats.norm(2 * N, 3 * N**0.5)),
    "exponential": (ct.Exponential(mean=2), stats.expon(scale=2), stats.gamma(N, scale=2)),
    "poisson": (ct.Poisson(2), stats.poisson(2), stats.poisson(2 * N)),
}
HAIR = 1e-11
EVENTS = [
    (lambda s: s.mean >= 2.5, lambda law: law.sf(20 - HAIR)),
    (lambda s: s.n * s.mean > 20, lambda law: law.sf(20)),
    (lambda s: 1 - 2 * s.mean >= -2, lambda law: law.cdf(12)),
    (lambda s: abs(s.mean - 2) > 0.5, lambda law: law.sf(20) + law.cdf(12 - HAIR)),
    (lambda s: (s.mean - 2) ** 2 > 0.3, lambda law: law.sf(16 + N * 0.3**0.5) + law.cdf(16 - N * 0.3**0.5)),
    (lambda s: 0.25 < s.mean <= 0.5 or s.mean > 30, lambda law: law.cdf(4) - law.cdf(2) + law.sf(240)),
    (lambda s: s.mean > 20, lambda law: law.sf(160)),
    (lambda s: s.mean == 2, lambda law: law.pmf(16) if hasattr(law.dist, "pmf") else 0),
    (lambda s: (s.mean != 2) | (s.mean >= 1), lambda law: 1),
]


@pytest.mark.parametrize("name", LAWS)
def test_probabilities_and_moments(name):
    ours, theirs, total = LAWS[name]
    for event, true in EVENTS:
        assert float(ct.samples(ours, N).probability(event)) == pytest.approx(true(total), rel=1e-9, abs=0)
    assert float(ct.samples(theirs, N).expectation(lambda s: s.mean**2)) == pytest.approx(
        total.moment(2) / N**2
    )


def test_a_gaussian_tail_has_a_formula_and_a_proof():
    @ct.claim("tail", over=ct.cases.numbers(eps=(0, 5), n=ct.cases.integers(1)))
    def tail(case):
        chance = ct.samples(ct.Normal(), case.n).probability(lambda s: s.mean >= case.eps)
        return chance <= ct.exp(-case.n * case.eps**2 / 2)

    result = ct.prove(tail)
    assert result.verdict == "proved" and result.formula.startswith("normal_tail(")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ct.Normal(0, -1), "sd must be a finite positive number"),
        (lambda: ct.samples(stats.expon(1), 3), "no loc"),
        (lambda: ct.samples(ct.Normal(), 3).probability(lambda s: s.variance > 1), "only a mean"),
        (lambda: ct.samples(ct.Normal(), 3).probability(lambda s: s.mean), "must return a comparison"),
        (lambda: ct.samples(ct.Poisson(1), 3).ever(lambda s: s.mean > 1), "finitely many points"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError, AttributeError), match=message):
        call()
