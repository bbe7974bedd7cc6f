"""What is claimed of a random function on a piece, against plain calls at points of that piece."""

from random import Random

import pytest

from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.arithmetic.floats import face
from cvartheory.calculus import growth, taylor, totals
from cvartheory.calculus.curve import Curve, Effort
from cvartheory.calculus.pieces import Piece
from cvartheory.calculus.spans import span_of
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.numbers import Ball, Rational
from cvartheory.kernel.work import Undecided
from tests.formulas import functions

R = Rational
NO_VALUE = (Undecided, BadInput, ZeroDivisionError)


def some_piece(rng, kind):
    """With values of d inside it."""
    origin, step = R(rng.choice((0, 0, 1, 3))), R(rng.choice((1, 1, 1, -1)))
    if kind == "far":
        near = R(rng.choice((16, 256, 10**6)))
        return Piece(origin, step, near, None), [near * k for k in (1, R(11, 10), 3, 100, 10**9)]
    if kind == "end":
        far = R(1, rng.choice((16, 256, 10**6)))
        return Piece(origin, step, R(0), far), [far / k for k in (1, R(11, 10), 3, 100, 10**9)]
    near = R(rng.randint(0, 6000), 100)
    width = R(rng.choice((1, 10, 100, 500)), 100)
    return Piece(origin, step, near, near + width), [near + width * k / 6 for k in range(7)]


def outside_their_spans(kind, count, seed=0):
    """A point of a bounded piece at which the function has no value counts too."""
    rng, found, bounded = Random(seed), [], 0
    for _ in range(count):
        (text, function), (piece, points) = functions.function(rng), some_piece(rng, kind)
        span = Evaluation().run(
            rounding, span_of, Curve(function, face, Effort(27, 1)), piece, rng.choice((2, 6))
        )
        if isinstance(span.least, float) and isinstance(span.most, float) and not span.sign:
            continue
        bounded += 1
        for d in points:
            try:
                true = functions.plain(function, piece.point(d))
            except Undecided:
                continue
            except NO_VALUE:
                found.append((text, piece, d))
                continue
            if true is not None and (
                not functions.lies_in(true, span.least, span.most) or true * span.sign < 0
            ):
                found.append((text, piece, d))
    return found, bounded


@pytest.mark.parametrize("kind", ["bounded", "far", "end"])
def test_a_span_holds_every_value(kind):
    found, bounded = outside_their_spans(kind, 700)
    assert found == [] and bounded > 300


def wrong_totals(count, seed=0):
    """A piece's sum must be that of its first terms and of the rest."""
    rng, found, checked = Random(seed), [], 0
    for _ in range(count):
        text, function = functions.function(rng)
        damping = rng.choice((lambda t: 1, lambda t: t**-2.5, lambda t: 0.8**t))
        curve = Curve(lambda t: function(t) * damping(t), face, Effort(rng.choice((0, 27)), 1))  # noqa: B023
        near = R(rng.choice((16, 45, 300)))
        far = rng.choice((None, near + 17, near + 30))
        piece, cut = Piece(R(0), R(1), near, far, whole=True), near + rng.randint(5, 15)
        try:
            whole, first, rest = (
                Evaluation().run(rounding, totals.of_a_piece, curve, one)
                for one in (piece, piece.cut(near, cut - 1), piece.cut(cut, far))
            )
        except NO_VALUE:
            continue
        if all(one is not None and Ball(one).is_finite() for one in (whole, first, rest)):
            checked += 1
            if not Evaluation().run(
                rounding, lambda a, b, c: Ball(a).overlaps(Ball(b) + c), whole, first, rest
            ):
                found.append((text, piece))
    return found, checked


def test_a_sum_is_its_first_terms_plus_the_rest():
    found, checked = wrong_totals(700)
    assert found == [] and checked > 300


def test_the_checks_fail_without_the_remainders(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(
            taylor.Taylor,
            "variable",
            lambda self, middle, radius, values: taylor.Jet(values, *[taylor.Series([middle, radius])] * 2),
        )
        assert outside_their_spans("bounded", 200)[0] and wrong_totals(100)[0]
    monkeypatch.setattr(
        growth.Asymptotics, "_vanishing", lambda self, order: R(int(order == growth.CONSTANT))
    )
    assert outside_their_spans("far", 100)[0] and outside_their_spans("end", 100)[0]
