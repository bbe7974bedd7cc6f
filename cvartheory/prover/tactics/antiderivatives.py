"""Guesses a function whose derivative, or whose step from k − 1 to k, is a given term.

It tries a sum of likely functions with unknown coefficients, and solves for those. The rules check the guess.
"""

from collections.abc import Callable, Iterator

from cvartheory.kernel.algebra import NOUGHT, RATIONAL, derivative, product, substituted, total
from cvartheory.kernel.boxes import REALS, Box
from cvartheory.kernel.functions import ATAN, ERFC, EXP, LOG, SQRT
from cvartheory.kernel.normal import algebra_on
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.polynomials import is_root, written
from cvartheory.kernel.terms import Term, variable
from cvartheory.prover.tactics.solving import at, root_in

_MOST = 16  # likely functions


def _of_a_square(x: Term, k: Term, box: Box) -> Iterator[tuple[Term, Term]]:
    """If x = a·(k − c)² + b, it gives a·(k − c)² as the square of a term, and b."""
    algebra = algebra_on(box)
    slope = algebra.normal(derivative(x, k.leaf))
    a = algebra.normal(derivative(slope, k.leaf) / 2)
    if a is not NOUGHT and k not in a.parts():
        yield slope / (2 * SQRT.of(a)), algebra.normal(x - slope**2 / (4 * a))


def _likely(f: Term, k: Term, box: Box) -> list[Term]:
    algebra = algebra_on(box)
    atoms = [atom for atom in algebra.quotient(f).atoms if k in atom.parts()]
    below = [base for base, power in algebra.factors(f).powers if power < 0 and k in base.parts()]
    plain = [x for x in algebra.normal(f).parts() if (x.operation is LOG or is_root(x)) and k in x.parts()]
    found = [f, f * k, k, *(LOG.of(base) for base in below if base.operation is not EXP), f / k, f / k**2]
    found += [f * factor for x in plain for factor in ((x, x * k, k / x) if x in atoms or is_root(x) else ())]
    found += [ATAN.of(x / SQRT.of(b)) for base in below for x, b in _of_a_square(base, k, box) if b is not NOUGHT]
    found += [ERFC.of(x) for atom in atoms if atom.operation is EXP for x, _ in _of_a_square(*atom.arguments, k, box)]
    return [*dict.fromkeys([*found, *(f * base for base in below), k**2, k**3, k**4])][:_MOST]


def _solution(f: Term, k: Term, box: Box, change: Callable[[Term], Term], likely: list[Term]) -> Term | None:
    unknowns = [variable(f"c{i}′") for i in range(len(likely))]
    algebra = algebra_on(wider := box | {c.leaf: REALS for c in unknowns})
    top, _, atoms = algebra.quotient(total(c * change(one) for c, one in zip(unknowns, likely, strict=True)) - f)
    moves = [k in atom.parts() for atom in atoms] + [False]
    groups: dict[object, dict[tuple[int, ...], Rational]] = {}
    for powers, c in top.terms():
        own, rest = (tuple(n * (x == kind) for n, x in zip(powers, moves, strict=True)) for kind in (True, False))
        groups.setdefault(own, {})[rest] = c
    values: dict[Term, Term] = {}
    for group in groups.values():
        equation = algebra.normal(substituted(written(top.context().from_dict(group), atoms), values))
        if c := next((c for c in unknowns if c in equation.parts()), None):
            root = root_in(equation, c, wider)
            values = {other: at(value, c, root) for other, value in values.items()} | {c: root}
        elif equation is not NOUGHT:
            return None
    coefficients = (algebra.normal(substituted(values.get(c, c), dict.fromkeys(unknowns, NOUGHT))) for c in unknowns)
    return total(c * one for c, one in zip(coefficients, likely, strict=True) if c is not NOUGHT)


def antiderivative(f: Term, k: Term, box: Box) -> Term | None:
    return _solution(f, k, box, lambda term: derivative(term, k.leaf), _likely(f, k, box))


def closed_sum(f: Term, k: Term, box: Box) -> Term | None:
    """As in Gosper's algorithm, the likely functions are f without its polynomial factor, times powers of k."""
    factors = (base**power for base, power in algebra_on(box).factors(f).powers if power > 0)
    rest = f / product(x for x in factors if k in x.parts() and all(k not in y.parts() for y in x.parts() if y.operation not in RATIONAL and y is not k))
    likely = [rest, *(rest * k**power for power in (1, 2, 3, 4))]
    return _solution(at(f, k, k + 1), k, box, lambda term: at(term, k, k + 1) - term, likely)
