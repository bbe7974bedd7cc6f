"""The rules that move a goal to where its term is least. An integer counts as a real number in them."""

from cvartheory.arithmetic.rationals import parse_exact
from cvartheory.arithmetic.terms import as_term, variable
from cvartheory.formulas.algebra import derivative, substituted
from cvartheory.prover.forms.boxes import Box, Side, finite, only
from cvartheory.prover.forms.identities import minus
from cvartheory.prover.rules.goals import Goal, Sign, Task, regular, require, showing, signed


def monotone(goal: Goal, box: Box, name: str, trend: str) -> list[Task]:
    """Let f be continuous in x on a side and at its lower end a, and smooth inside, with ∂f/∂x ≥ 0 there.

    Then f(x) ≥ f(a), so f ≥ 0 follows from f(a) ≥ 0. For f > 0 it takes f(a) > 0 if the side has a, and
    otherwise ∂f/∂x > 0. The trend "-" does the same from the upper end, with ∂f/∂x ≤ 0.
    """
    (sign,) = goal
    side = box[name]
    opening, closing = side.opening, side.closing
    if trend == "+":
        end, included, with_end = side.low, side.has_low, "[" + closing
    else:
        end, included, with_end = side.high, side.has_high, opening + "]"
    require(finite(end) and side.low < side.high)
    inside = box | {name: Side(side.low, side.high, "()")}
    slope = signed(derivative(sign.term, name), trend)
    return [
        showing(Sign(sign.term, strict=sign.strict and included), box | {name: only(end)}),
        showing(Sign(slope, strict=sign.strict and not included), inside),
        *regular(sign.term, box | {name: Side(side.low, side.high, with_end)}),
        *regular(sign.term, inside, smooth_in=name),
    ]


def tangent(goal: Goal, box: Box, name: str, anchor: str) -> list[Task]:
    """Let f be continuous in x on a side and smooth inside, with ∂²f/∂x² ≥ 0 there.

    If ∂f/∂x = 0 at an inner point a, then f(x) ≥ f(a), so f has the sign that the goal asks of f(a).
    `anchor` is a, which is another variable or a number.
    """
    (sign,) = goal
    side = box[name]
    require(anchor != name)
    if anchor in box:
        a, values = variable(anchor), box[anchor]
    else:
        number = parse_exact("a point of the proof", anchor)
        a, values = as_term(number), only(number)
    require(values.low > side.low or (values.low == side.low and not values.has_low))
    require(values.high < side.high or (values.high == side.high and not values.has_high))
    inside = box | {name: Side(side.low, side.high, "()")}
    slope = derivative(sign.term, name)
    value_at_a, slope_at_a = (substituted(term, {variable(name): a}) for term in (sign.term, slope))
    return [
        showing(Sign(value_at_a, sign.strict), box),
        showing(Sign(slope_at_a), box),
        showing(Sign(minus(slope_at_a)), box),
        showing(Sign(derivative(slope, name)), inside),
        *regular(sign.term, box | {name: side._replace(whole=False)}),
        *regular(sign.term, inside, smooth_in=name),
    ]
