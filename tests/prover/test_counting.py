"""Binomials, sums and powers: what is proved, and that its false neighbours are not."""

import itertools
import json
import math
from fractions import Fraction

import pytest

from benchmarks.counting_lemmas import COUNTING
from benchmarks.lemmas import lemma
from cvartheory.claims.claim import definition_of
from cvartheory.claims.text_claim import text_claim
from cvartheory.kernel import check, files
from cvartheory.kernel.algebra import derivative, substituted
from cvartheory.kernel.boxes import only
from cvartheory.kernel.goals import clear
from cvartheory.kernel.meaning import goals_of
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.terms import as_term, variable
from cvartheory.kernel.work import Undecided, precision
from cvartheory.prover.attempt import Attempt
from cvartheory.prover.lemmas import LIBRARY
from cvartheory.prover.tactics.paving import within
from cvartheory.prover.tactics.samples import Samples
from cvartheory.verdicts import certificate
from cvartheory.workers.limits import limit
from manual import library
from tests.kernel.claims import statement_of
from tests.prover.tasks import run, task_of

SERIES = "sum(x^i/factorial(i) for i from 0 to n)"
# A true claim, a text in it, and what makes it false in that text's place.
NEIGHBOURS = [
    ("binomial(n, k) <= 2^n | 0 <= k <= n", "<= 2^n", "< 2^n"),
    ("binomial(n, k) >= 1 | 0 <= k <= n", "k <= n", "k <= n + 1"),
    ("binomial(n, k) <= n^k/factorial(k) | n >= 0, k >= 0", "n^k/", "(1 - 1e-30)*n^k/"),
    ("sum(1/i^2 for i from k + 1 to n) <= 1/k - 1/n | 1 <= k <= n", "k <= n", "k <= n + 1, n >= 1"),
    ("sum(1/i for i from m + 1 to n) <= log(n/m) | 1 <= m <= n", "<= log", "< log"),
    (f"{SERIES} <= exp(x) | x >= 0, n >= 0", "exp(x)", "exp(x) - 1e-30"),
    ("sum(x^i/i for i from 1 to n) <= -log(1 - x) | 0 <= x < 1, n >= 0", "0 <= x", "-1e-30 <= x"),
    ("sum(1/i^2 for i from 1 to n) <= pi^2/6 | n >= 1", "pi^2/6", "pi^2/6 - 1e-30"),
    ("sum(exp(-c*i) for i from 1 to inf) <= 1/c | c > 0", "from 1", "from 0"),
    ("sum(q^i for i from 0 to inf) >= 1/(1 - q) | 0 < q < 1", "1/(1 - q)", "1/(1 - q) + 1e-30"),
    ("sum(1/i^s for i from 1 to inf) >= 0 | s >= 2", "inf) >= 0 | s >= 2", "inf)*0 >= 0 | s >= 1"),
    ("sum(q^i for i from 0 to inf) >= 0 | 0 < q < 1", "0 < q < 1", "-1 <= q < 1"),
    ("sum(1/i for i from 1 to n) >= 0 | n >= 0", "from 1", "from 0"),
    ("(x + y)^d <= x^d + y^d | x >= 0, y >= 0, 0 < d <= 1", "d <= 1", "d <= 1 + 1e-30"),
    ("(1 - t/n)^n <= exp(-t) | t <= n, n >= 1", "<= exp", "< exp"),
    ("x^n <= x | 0 <= x <= 1, n >= 1", "n >= 1", "n >= 0"),
    ("x^d >= 0 | x >= 0, d >= 0", "d >= 0", "d >= -1e-30"),
    ("1 + n*x <= (1 + x)^n | x >= -2, n >= 0", "x >= -2", "x >= -2 - 1 - 1e-30"),
    ("a*b <= a^p/p + b^q/q | a >= 0, b >= 0, p > 1, 1/p + 1/q = 1", "1/q = 1", "1/q = 1 - 1e-30"),
    ("2*exp(-2*n*t^2) <= d | 0 < d < 1, n >= 1, t = sqrt(log(2/d)/(2*n))", "<= d", "< d"),
]


def attempt(text, work=math.inf):
    found = Attempt(definition_of(text_claim(*lemma(text))))
    with limit():
        within(work, found.run())
    return found


def is_valid(content):
    return certificate.check(json.dumps(content).encode(), dict).valid


@pytest.mark.parametrize("text", [texts[i] for texts in COUNTING.values() for i in (0, 1)])
def test_a_lemma_of_each_kind_is_proved(text):
    result = lemma(text).prove(300)
    assert result.verdict == "proved" and result.outline.startswith("(1) Show")
    assert is_valid(result.certificate)


@pytest.mark.parametrize(("text", "old", "new"), NEIGHBOURS)
def test_a_false_neighbour_gets_no_proof_and_fits_no_steps(text, old, new):
    proof, false = attempt(text).certificate, text.replace(old, new)
    assert proof and false != text and attempt(false, 1500).certificate is None
    known = {}
    for entry in proof.get("lemmas", []):
        known[entry["key"]] = check(files.statement_in(entry), entry["steps"], known)
    statement = files.statement_in(proof)._replace(
        parts=(definition_of(text_claim(*lemma(false))).text.part,)
    )
    with pytest.raises(Undecided):
        check(statement, proof["steps"], known)


@pytest.mark.parametrize(
    ("formula", "plain"),
    [
        ("binomial(n, x)", lambda x, n: math.comb(n, x) if x >= 0 else 0),
        ("x^n", lambda x, n: Fraction(x) ** n),
        ("n^x", lambda x, n: Fraction(n) ** x),
    ],
)
def test_the_goals_at_the_edges_hold_just_where_the_plain_value_is_right(formula, plain):
    (part,) = statement_of(f"{formula} == y", "x; n [0,3]; y").parts
    whole = part.variables["x"].integers()
    with precision(256):
        goals = goals_of(part._replace(variables={**part.variables, "x": whole}), {}).goals
        for x, n, error in itertools.product(range(-2, 5), range(4), (0, 1)):
            is_defined = x >= 0 or n > 0 or formula != "n^x"
            y = Fraction(plain(x, n) + error if is_defined else error)
            point = {
                "x": only(Rational(x)),
                "n": only(Rational(n)),
                "y": only(Rational(y.numerator, y.denominator)),
            }
            assert all(holds(goal, point) for goal in goals) == (is_defined and not error), (x, n)


def holds(goal, point):
    """An alternative with no value does not hold, unless another does."""
    return any(clear((sign,), point) for sign in goal)


def test_the_derivative_of_a_sum_is_the_sum_of_the_derivatives():
    (sign,), _ = task_of(f"{SERIES.replace('x^i', '(x*x - 2)^i*exp(x*i)')} >= 0 | n >= 0")
    x, step = variable("x"), Rational(1, 10**25)
    secant = (substituted(sign.term, {x: x + step}) - substituted(sign.term, {x: x - step})) / (
        2 * as_term(step)
    )
    points = Samples([{"x": Rational(k, 3), "n": Rational(n)} for k in (-5, 1, 7) for n in (0, 1, 6)])
    assert all(abs(gap) < 1e-30 for gap in run(points.values, derivative(sign.term, "x") - secant))


def test_the_kernel_proves_the_library_as_it_is_listed():
    content = json.loads(LIBRARY.read_bytes())
    *earlier, last = content["lemmas"]
    files.theorem_in(last | {"lemmas": earlier})
    formulas = {entry["key"]: files.statement_in(entry).parts[0] for entry in content["lemmas"]}
    listed = [definition_of(library.claim_of(entry)).text.part for entry in library.ENTRIES if entry.tried]
    assert [formulas[key] for key in content["tried"]] == listed
