"""Matrices, against mpmath, and the families that draw them."""

import json
from fractions import Fraction
from random import Random

import mpmath
import numpy as np
import pytest

import cvartheory as ct
from cvartheory.arithmetic.rationals import to_json
from cvartheory.verdicts import certificate
from cvartheory.verdicts.verdict import judge


@pytest.mark.parametrize("root", [1, 2], ids=["rationals", "balls"])
def test_the_arithmetic_agrees_with_mpmath(root):
    rng = Random(root)
    rows, x = [[rng.randint(-9, 9) for _ in range(4)] for _ in range(3)], [1, -2, 5]
    X = ct.sqrt(root) * ct.Matrix(rows)
    A = 2 * ct.identity(3) + sum(ct.outer(column) for column in X.T) - X[:, :3] / 7
    with mpmath.workdps(80):
        Y, y = mpmath.sqrt(root) * mpmath.matrix(rows), mpmath.matrix(x)
        B = 2 * mpmath.eye(3) + Y * Y.T - Y[:, :3] / 7
        true = [mpmath.det(B), (y.T * B**-1 * y)[0], (B * y)[1], (y.T * B)[1], B[0, 0] + B[1, 1] + B[2, 2]]
        found = [ct.det(A), ct.quadratic_form(x, ct.inverse(A)), (A @ x)[1], (x @ A)[1], ct.trace(A)]
        assert all(abs(a - ct.Enclosure(str(b))) < 1e-60 for a, b in zip(found, true, strict=True))
    assert root > 1 or (bool(A @ ct.inverse(A) == ct.identity(3)) and "/" in repr(ct.det(A)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ct.inverse([[1, 2], [2, 4]]), "no inverse"),
        (lambda: ct.inverse(ct.outer([1, ct.pi])), "cannot tell"),
        (lambda: ct.det([[1, 2]]), "must be square"),
        (lambda: ct.Matrix([[1, 2], [3]]), "one length"),
        (lambda: ct.identity(2) @ [1, 2, 3], r"shapes \(2, 2\) and \(3,\)"),
        (lambda: ct.identity(2) * ct.identity(2), "write @"),
        (lambda: ct.identity(10**6), "above the limit"),
        (lambda: ct.cases.numbers(A=ct.cases.positive_definite("d")), "must name an earlier"),
        (lambda: ct.cases.numbers(d=range(1, 99), A=ct.cases.positive_definite("d")), "98, above the limit"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError, ArithmeticError), match=message):
        call()


CASES = ct.cases.numbers(
    A=ct.cases.positive_definite(range(1, 4)), X=ct.cases.vectors((-1, 1), range(1, 4), dimension="A")
)


def test_the_search_stays_inside_the_families():
    rng, family, shapes = Random(0), CASES.family, set()
    for drawn in filter(None, (family.draw(rng.randint) for _ in range(90))):
        case = family.neighbour(drawn, rng)
        for one in (case, *(x for x in list(family.simpler(case))[::25] if not family.problem(x))):
            A, X = (np.array([[Fraction(str(x)) for x in row] for row in one[name]]) for name in "AX")
            assert (A == A.T).all() and all(ct.det(A[:k, :k]) > 0 for k in range(1, len(A) + 1))
            assert X.shape[1] == len(A) and abs(X).max() <= 1 and family.parse(to_json(one)) == one
            shapes.add(X.shape)
    assert len(shapes) == 9


def judged(function):
    claim = ct.claim("mine", over=CASES, share=0.05)(function)
    return claim, judge(claim, "quick", 0, thorough=False)


def test_a_refutation_holds_the_matrix_and_a_check_wants_it_positive_definite():
    claim, found = judged(lambda case: ct.det(case.A) >= np.prod([case.A[i, i] for i in range(len(case.A))]))
    indefinite = found.certificate["case"] | {"A": [[1, 2], [2, 1]]}
    for case, words in ((found.certificate["case"], "is false"), (indefinite, "positive definite")):
        content = json.dumps(found.certificate | {"case": case}).encode()
        assert words in certificate.check(content, lambda: {"mine": claim}).reason


def test_a_violation_within_the_error_of_a_long_float_does_not_count():
    assert (
        judged(lambda case: ct.det(ct.inverse([[1 / 3, 0], [0, 1]])) <= 2.9999999)[1].verdict
        == "inconclusive"
    )


def test_the_search_tries_the_identity_and_the_corners():
    rng, family = Random(0), CASES.family
    drawn = [*filter(None, (family.draw(rng.randint) for _ in range(300)))]
    assert any(case["A"] == ((1, 0, 0), (0, 1, 0), (0, 0, 1)) for case in drawn)
    assert any(np.shape(case["X"]) == (3, 3) and {*map(abs, sum(case["X"], ()))} == {1} for case in drawn)


def test_a_sweep_of_the_dimension():
    over = ct.cases.numbers(d=range(1, 4), A=ct.cases.positive_definite("d"))
    claim = ct.claim("mine", over=over)(lambda case: ct.trace(case.A) <= 2)
    assert ct.probe(claim, {"d": [1, 2, 3]}).status.tolist() == ["holds", "holds", "violated"]
