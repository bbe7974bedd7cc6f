"""The rules that finish a task, by a lower bound on the whole box."""

from ..algebra import built, derivative, substituted
from ..boxes import Box, only
from ..functions import Function
from ..goals import Goal, Task, clear, evident, free, regular
from ..numbers import Ball, Series, between
from ..operations import add, divide, multiply, power, relative_entropy, subtract
from ..ranges import Range, around, range_of
from ..terms import Term, as_term, variable
from ..work import expect, precision, require


def interval(goal: Goal, box: Box) -> list[Task]:
    """If f ≥ m on the box by interval arithmetic, then m ≥ 0 gives f ≥ 0, and m > 0 gives f > 0."""
    require(evident(goal, box))
    return []


def signs(goal: Goal, box: Box) -> list[Task]:
    """The normal form has the sign that the coefficients of its factors show, as `normal.py` explains."""
    require(clear(goal, box))
    return []


def _keeps_off(x: Series, *edges: int | None) -> None:
    """Arb gives nan for a series that meets a pole or the edge of a domain, and does not promise to."""
    expect(all(edge is None or x[0] > edge or x[0] < edge for edge in edges))


def _on_series(part: Term, *arguments: Series) -> Series:
    if not arguments:
        return Series([Ball(part.leaf)])
    operation, a, b = part.operation, arguments[0], arguments[-1]
    if operation is power:
        found = a
        for digit in f"{int(part.arguments[1].leaf):b}"[1:]:
            found = found * found * a if digit == "1" else found * found
        return found
    if operation in (divide, relative_entropy):
        _keeps_off(b, 0)
        return a / b if operation is divide else a * (a.log() - b.log())
    if isinstance(operation, Function) and operation.series:
        _keeps_off(a, operation.low, operation.high)
        return operation.series(a)
    expect(operation in (add, subtract, multiply))
    return operation(a, b)  # type: ignore[operator]


def series(goal: Goal, box: Box, degree: str) -> list[Task]:
    """Taylor's formula of this degree, for a term in one bounded variable x = middle + radius·u.

    By Lagrange's form of the remainder, the last coefficient is one that the term has somewhere on the side.
    """
    (sign,) = goal
    (name,) = free(sign.term, box)
    low, high = box[name].finite_ends()
    points = {variable(x): as_term(side.low) for x, side in box.items() if side.low == side.high}
    term, last = substituted(sign.term, points, built), int(degree)
    expect(0 < last <= 40)
    with precision(terms=last + 1):
        at_middle, anywhere = (
            term.fold(_on_series, {variable(name): Series([x, Ball((high - low) / 2)])})
            for x in (Ball((low + high) / 2), Ball(low).union(Ball(high)))
        )
    expect(at_middle.prec == anywhere.prec == last + 1 and anywhere[0].is_finite())
    first, *rest = *(at_middle[j] for j in range(last)), anywhere[last]
    values = sum((c * (Ball(0, 1) if j % 2 else between(0, 1)) for j, c in enumerate(rest, 1)), first)
    require(sign.follows_from(around(values)))
    return []


def taylor(goal: Goal, box: Box) -> list[Task]:
    """The mean value theorem: if f is smooth on a bounded box with centre c, then for each x in the box

        f(x) = f(c) + Σ ∂f/∂xᵢ(ξ)·(xᵢ − cᵢ)  at some ξ in the box.

    The range of each derivative is found in the same way, to an order that falls with the dimension.
    """
    (sign,) = goal
    box = {name: box[name] for name in sign.term.variables()}
    names = free(sign.term, box)
    expect(names and all(side.bounded for side in box.values()))
    require(not any(regular(sign.term, box, smooth_in=name) for name in names))
    centre = {name: only(side.low + side.width() / 2) for name, side in box.items()}
    on_box, at_centre = dict[Term, Range](), dict[Term, Range]()

    def expanded(term: Term, order: int) -> Range:
        direct = range_of(term, box, on_box)
        if order == 0:
            return direct
        found = range_of(term, centre, at_centre)
        for name in free(term, box):
            radius = box[name].width() / 2
            found += expanded(derivative(term, name), order - 1) * Range(-radius, radius)
        return found.within(direct)

    require(sign.follows_from(expanded(sign.term, order=max(4 - len(names), 1))))
    return []
