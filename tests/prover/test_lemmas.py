"""What the prover reaches, however it is spelt, and the near misses of those claims."""

import itertools
import math

import pytest

import cvartheory as ct
from benchmarks.further_lemmas import FURTHER
from benchmarks.lemmas import lemma
from benchmarks.printed_lemmas import PRINTED
from benchmarks.vector_lemmas import PINSKER, VECTORS, dot
from tests.prover.test_prover import attempt, checks, claim_of

BEYOND = ("Kearns and Saul", "Ordentlich and Weinberger's Pinsker")
FROM_1 = ct.cases.integers(1)


def verdict(text):
    return lemma(text).prove(300).verdict


@pytest.mark.parametrize("name", [name for name in PRINTED if name not in BEYOND])
def test_a_lemma_of_others_is_proved(name):
    result = lemma(PRINTED[name]).prove(300)
    assert result.verdict == "proved" and result.outline.startswith("(1) Show")
    assert checks(result.certificate, claim_of(print)).valid


@pytest.mark.parametrize("text", [text for texts in FURTHER.values() for text in texts[:3]])
def test_a_lemma_of_each_kind_is_proved(text):
    assert verdict(text) == "proved"


@pytest.mark.parametrize(
    "text",
    [
        "cosh(x) <= exp(x^2/2)",
        "log(cosh(2*t)) <= 2*t^2",
        "exp(-x^2/2)*(e^x + 1/e^x) - 2 <= 0",
        "cosh(x)^2 <= exp(x)^x",
        "d*(log(d) - log(d - 1)) >= 1 | d > 1",
        "log(1 - 1/d) <= -1/d | d > 1",
        "(d/(d - 1))^d >= e | d - 1 > 0",
        "(a + b + c)^2 >= 3*(a*b + b*c + c*a)",
        "a*(b - a) + b*(c - b) <= c*(c - a)",
        "q*(1 - q)*kl(p, q) <= p^2 - 2*p*q + q^2 | 0 <= p <= 1, 0 < q < 1",
        "p*log(p/q) + (1 - p)*log((1 - p)/(1 - q)) <= p^2/q + (1 - p)^2/(1 - q) - 1 | 0 < p < 1, 0 < q < 1",
        "erfc(x) <= exp(-x^2) | x >= 0",
        "1 - erf(x/sqrt(2)) <= 1/sqrt(exp(x^2)) | x >= 0",
        "n*d^2*exp(1 - n*d^2) <= 1 | d > 0, n >= 1",
        "x - b >= log(x^a) | a >= 1, b > 0, x > 0, (x - 2*b)/(4*a) >= log(2) + log(a)",
        "expm1(x) - x <= (exp(1) - 2)*x*x | not x > 1",
        "exp(x) <= exp(y) | x <= y",
        "2^(x - y) <= 1 | y - x >= 0",
    ],
)
def test_another_spelling_is_proved_too(text):
    assert verdict(text) == "proved"


def roots(case):
    return sum(1 / ct.sqrt(t) for t in range(1, int(case.T) + 1)) <= 2 * ct.sqrt(case.T)


def counting(case):
    calls = itertools.count()
    return sum(1 + (next(calls) > 10**7) for _ in range(int(case.T))) <= case.T


def appending(case):
    seen = []

    def term(t):
        seen.append(t)
        return 1 + (len(seen) > 10**7)

    return sum(term(t) for t in range(int(case.T))) <= case.T


def assigning(case):
    calls = 0
    return sum(1 + ((calls := calls + 1) > 10**7) for _ in range(int(case.T))) <= case.T


def twice(case):
    return sum(1 for _ in range(int(case.T)) for _ in (0, 1)) <= case.T


def reusing(case):
    ones = (1 for _ in range(int(case.T)))
    return ct.maximum(0 * sum(ones) + sum(ones), 10**9) >= case.T


def reusing_an_iterator(case):
    steps = iter(range(int(case.T)))
    return ct.maximum(0 * sum(1 for _ in steps) + sum(1 for _ in steps), 10**9) >= case.T


def catching(case):
    try:
        count = len([*range(int(case.T))])
    except Exception:
        count = 0
    return ct.maximum(count, 10**7) <= 10**7 + 0 * case.T


def test_pythons_own_sum_is_followed_unless_its_term_has_a_memory():
    assert attempt(claim_of(roots, T=FROM_1), 1000).certificate
    assert attempt(claim_of(lambda c: sum(1 for _ in range(int(c.T))) >= c.T, T=FROM_1)).certificate
    for function in (counting, appending, assigning, twice, reusing, reusing_an_iterator, catching):
        assert attempt(claim_of(function, T=FROM_1)).certificate is None


@pytest.mark.parametrize("name", ["entropy is at most log n", "Jensen for exp", *PINSKER])
def test_a_claim_about_vectors_is_proved_for_each_length(name):
    family, function = (VECTORS | PINSKER)[name]
    result = ct.prove(claim := ct.claim("mine", over=family)(function), 300)
    assert result.verdict == "proved" and "each length" in result.reason
    assert checks(result.certificate, claim).valid


@pytest.mark.parametrize(
    "function",
    [
        lambda c: dot(c.p, c.p) * len(c.p) >= 1 + ct.Enclosure("1e-40") * (len(c.p) == 3),
        lambda c: dot(c.p, c.p) < 1,  # only at a corner
        lambda c: math.prod(c.p) > 0,
        lambda c: c.p[-1] * 0 + len(c.p) <= 2,
    ],
)
def test_a_claim_about_vectors_that_fails_somewhere_is_not_proved(function):
    assert attempt(claim_of(function, p=ct.cases.probabilities(range(2, 4)))).certificate is None


def test_a_proof_for_some_lengths_does_not_check_for_more():
    def of_lengths(stop):
        return claim_of(lambda c: dot(c.x, c.x) <= c.n, n=range(1, stop), x=ct.cases.vector((-1, 1), "n"))

    proof = ct.prove(of_lengths(4)).proof
    assert checks(proof, of_lengths(4)).valid and not checks(proof, of_lengths(5)).valid
    assert "at most 16" in ct.prove(of_lengths(18)).reason
