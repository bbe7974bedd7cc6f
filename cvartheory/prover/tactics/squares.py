"""The moves for a polynomial: squares, and an order among its variables."""

import importlib
from fractions import Fraction
from functools import partial
from itertools import combinations

from cvartheory.kernel.algebra import NOUGHT, built, total
from cvartheory.kernel.boxes import ABOVE
from cvartheory.kernel.goals import Sign
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.operations import add, divide, multiply, power, subtract
from cvartheory.kernel.polynomials import written
from cvartheory.kernel.terms import VARIABLE, Term, node, variable
from cvartheory.kernel.work import Undecided
from cvartheory.prover.tactics.goal_view import GoalView, Move, Moves, away_from_zeros, fresh, step
from cvartheory.prover.tactics.samples import Samples, corners
from cvartheory.prover.tactics.tree import Node

_MOST_TERMS, _MOST_ORDERS = 400, 40
Monomial = tuple[int, ...]


def _less_square(a: Term, square: Term, one: Node) -> None:
    away_from_zeros(one, a).then("bound", 0, square)


def completed(here: GoalView) -> Moves:
    """a·x² + b·x + c is at least c − b²/(4a), for any atom x."""
    f = here.sign.term
    top, atoms = here.numerator(f)
    for i, atom in atoms.items():
        if top.degrees()[i] != 2 or not atom.variables():
            continue
        coefficients = here.by_powers(f, i)
        a, b = coefficients[2], coefficients.get(1, NOUGHT)
        square = node(
            divide,
            node(power, built(add, node(multiply, node(multiply, 2, a), atom), b), 2),
            node(multiply, 4, a),
        )
        if not here.algebra.signs(a) - {0, 1} and here.samples.seems_true(
            Sign(node(subtract, f, square), here.sign.strict)
        ):
            yield Move(0, partial(_less_square, a, square))


def binomial_squares(here: GoalView) -> Moves:
    """Subtract multiples of (√m ± √n)², for monomials m and n, until no coefficient can be negative.

    A linear program in floats finds the multiples. The rules then check them exactly.
    """
    f = here.sign.term
    top, atoms = here.numerator(f)
    signed = [i for i, atom in atoms.items() if -1 in here.algebra.signs(atom)]
    terms: dict[Monomial, Rational] = {tuple(map(int, k)): c for k, c in top.terms()}
    if len(terms) > _MOST_TERMS or len(atoms) < 2:
        return
    good = [k for k, c in terms.items() if c > 0 and not any(k[i] % 2 for i in signed)]
    places = {k: i for i, k in enumerate(terms)}
    columns = []
    for m, n in combinations(good, 2):
        mean = tuple((a + b) // 2 for a, b in zip(m, n, strict=True))
        if mean in terms and not any((a + b) % 2 for a, b in zip(m, n, strict=True)):
            columns.append((m, n, mean, 1 if terms[mean] > 0 and mean not in good else -1))
    bad = [k for k in terms if k not in good]
    if not columns or set(bad) - {mean for _, _, mean, _ in columns}:
        return
    matrix = [[0] * len(columns) for _ in terms]
    for j, (m, n, mean, sign) in enumerate(columns):
        matrix[places[m]][j], matrix[places[n]][j], matrix[places[mean]][j] = 1, 1, 2 * sign
    rows = {
        kind: ([matrix[places[k]] for k in keys], [float(terms[k]) for k in keys])
        for kind, keys in (("ub", good), ("eq", bad))
    }
    found = importlib.import_module("scipy.optimize").linprog([1] * len(columns), *rows["ub"], *rows["eq"])
    if not found.success:
        return

    def monomial(k: Monomial) -> Term:
        return written(top.context().from_dict({k: 1}), here.algebra.quotient(f).atoms)

    squares = []
    for (m, n, _, sign), x in zip(columns, found.x, strict=True):
        if weight := Fraction(x).limit_denominator(10**6):
            common = tuple(map(min, m, n))
            left, right = (
                monomial(tuple((a - b) // 2 for a, b in zip(k, common, strict=True))) for k in (m, n)
            )
            factor = built(multiply, Rational(weight.numerator, weight.denominator), monomial(common))
            squares.append(
                built(multiply, factor, node(power, node(add if sign > 0 else subtract, left, right), 2))
            )
    yield step(0, "bound", 0, total(squares))


def _ordered(one: Node) -> None:
    """Write the larger of two variables as the smaller plus a new one, until the coefficients have one sign.

    It takes two that are equal where the polynomial is least, among the centres of the faces of a simplex.
    """
    waiting = [one]
    for _ in range(_MOST_ORDERS):
        if not (waiting := [part for part in waiting if not part.take(("signs",))]):
            return
        here = GoalView((part := waiting.pop()).task)
        rays = [ones for k in range(len(here.names), 1, -1) for ones in combinations(here.names, k)]
        points = [{name: Rational(name in ones, len(ones)) for name in here.used} for ones in rays]
        values = [round(float(x), 12) for x in Samples(points).values(here.sign.term)]
        x, y, *_ = rays[values.index(min(values))]
        part.then("cases", node(subtract, variable(x), variable(y)), ">=")
        for case, larger in zip(part.children, (x, y), strict=True):
            changed = case.then("between", larger, fresh(here.box, "uvw"), 0, "")
            waiting.append(changed.then("choose", len(changed.task.goal) - 1).then("simplify", 0))
    raise Undecided("the coefficients keep both signs")


def by_order(here: GoalView) -> Moves:
    """For a polynomial in a few variables that go from 0 to ∞."""
    are_variables = all(atom.operation == VARIABLE for atom in here.numerator(here.sign.term)[1].values())
    if are_variables and 1 < len(here.used) <= 4 and all(s[:2] == (0, ABOVE) for s in here.used.values()):
        yield Move(0, _ordered)


def diagonals(here: GoalView) -> Moves:
    """Where a term is 0 at a corner, ask which of two variables is the nearer to it."""
    f, names = here.sign.term, here.names
    points = corners(here.used)
    if not 1 < len(names) <= 4 or not points:
        return
    values = Samples(points).values(f)
    for point, value in zip(points, values, strict=True):
        if value > 0:
            continue

        def distance(name: str, point: dict[str, Rational] = point) -> Term:
            side = here.box[name]
            size = side.width() if side.bounded else Rational(1)
            return built(
                multiply,
                built(subtract, variable(name), point[name]),
                (1 if point[name] == side.low else -1) / size,
            )

        for x, y in combinations(names, 2):
            yield step(2, "cases", node(subtract, distance(x), distance(y)), ">=")
