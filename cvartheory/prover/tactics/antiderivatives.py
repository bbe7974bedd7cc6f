"""Guesses a function whose derivative, or whose step from k − 1 to k, is a given term.

It tries a sum of likely functions with unknown coefficients, and solves for those. The rules check the guess.
"""

from collections.abc import Callable, Iterator
from itertools import compress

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
    squares = (pair for base in below for pair in _of_a_square(base, k, box))
    found += [ATAN.of(x / SQRT.of(b)) for x, b in squares if b is not NOUGHT]
    exponents = (atom.arguments[0] for atom in atoms if atom.operation is EXP)
    found += [ERFC.of(x) for exponent in exponents for x, _ in _of_a_square(exponent, k, box)]
    return [*dict.fromkeys([*found, *(f * base for base in below), k**2, k**3, k**4])][:_MOST]


def _coefficients(term: Term, k: Term, box: Box) -> list[Term]:
    """Of its numerator, as a polynomial in the atoms that move with k."""
    top, _, atoms = algebra_on(box).quotient(term)
    moves = [k in atom.parts() for atom in atoms] + [False]
    groups: dict[object, dict[tuple[int, ...], Rational]] = {}
    for powers, c in top.terms():
        fixed = tuple(0 if is_moving else n for n, is_moving in zip(powers, moves, strict=True))
        groups.setdefault(tuple(compress(powers, moves)), {})[fixed] = c
    return [written(top.context().from_dict(group), atoms) for group in groups.values()]


def _solution(f: Term, k: Term, box: Box, change: Callable[[Term], Term], likely: list[Term]) -> Term | None:
    """A combination of the likely functions whose change is f."""
    unknowns = {variable(f"c{i}′"): one for i, one in enumerate(likely)}
    normal = algebra_on(box := box | {c.leaf: REALS for c in unknowns}).normal
    values = {c: c for c in unknowns}
    for coefficient in _coefficients(total(c * change(one) for c, one in unknowns.items()) - f, k, box):
        equation = normal(substituted(coefficient, values))
        if c := next((c for c in unknowns if c in equation.parts()), None):
            root = root_in(equation, c, box)
            values = {other: at(value, c, root) for other, value in values.items()}
        elif equation is not NOUGHT:
            return None
    weights = {c: normal(substituted(value, dict.fromkeys(unknowns, NOUGHT))) for c, value in values.items()}
    return total(weights[c] * one for c, one in unknowns.items() if weights[c] is not NOUGHT)


def antiderivative(f: Term, k: Term, box: Box) -> Term | None:
    return _solution(f, k, box, lambda term: derivative(term, k.leaf), _likely(f, k, box))


def closed_sum(f: Term, k: Term, box: Box) -> Term | None:
    """As in Gosper's algorithm, it tries polynomials in place of the polynomial factor of f."""

    def is_polynomial(base: Term) -> bool:
        return all(x is k or x.operation in RATIONAL or k not in x.parts() for x in base.parts())

    factors = [(base, n) for base, n in algebra_on(box).factors(f).powers if n > 0 and k in base.parts()]
    rest = f / product(base**n for base, n in factors if is_polynomial(base))
    likely = [rest, *(rest * k**power for power in (1, 2, 3, 4))]
    return _solution(at(f, k, k + 1), k, box, lambda term: at(term, k, k + 1) - term, likely)
