"""The moves that give one inequality another shape: by factors, logarithms, powers or a change of scale."""

from fractions import Fraction
from functools import partial

import numpy as np

from cvartheory.kernel.algebra import derivative
from cvartheory.kernel.functions import EXP, LOG, raised
from cvartheory.kernel.goals import Sign
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.operations import add, multiply, subtract
from cvartheory.kernel.polynomials import as_power, is_root, power_of, written
from cvartheory.kernel.terms import VARIABLE, Term, node, variable
from cvartheory.prover.tactics.calculus import cut
from cvartheory.prover.tactics.curves import zeros
from cvartheory.prover.tactics.goal_view import GoalView, Move, Moves, away_from_zeros, fresh, step
from cvartheory.prover.tactics.samples import Samples, place
from cvartheory.prover.tactics.tree import Node


def _sign_change(here: GoalView, term: Term) -> Moves:
    """The cases that a term is positive, and that it is not."""
    for name in term.variables()[:1] if len(term.variables()) == 1 else ():
        for at in zeros(here, term, name):
            yield cut(1, here, name, at)
            return
    if term.variables():
        yield step(2, "cases", term, ">")


def by_factors(here: GoalView) -> Moves:
    powers = here.algebra.factors(here.sign.term).powers
    if len(powers) > 1:
        base, k = min(powers, key=lambda one: (here.oriented(one.base) is None, len(one.base.parts())))
        if oriented := here.oriented(base):
            yield step(-2, "scale", 0, raised(oriented, Rational(k)))
        else:
            yield from _sign_change(here, base)


def _larger_sides(here: GoalView, i: int, atom: Term) -> list[Term]:
    """Ways to write the term as a − b with the highest power of an atom alone on one side. Each is the a."""
    f = here.sign.term
    (k, leading), *_ = here.by_powers(f, i).items()
    own = node(multiply, leading, power_of(atom, Rational(k)))
    return [own, here.algebra.normal(node(subtract, f, own))]


def _logs(a: Term, b: Term, one: Node) -> None:
    away_from_zeros(away_from_zeros(one, a), b).then("through", 0, "log", a)


def through(here: GoalView) -> Moves:
    """Logarithms undo exp, a power undoes a root, and exp undoes a sum of logarithms."""
    f = here.sign.term
    top, atoms = here.numerator(f)
    ring, every = top.context(), here.algebra.quotient(f).atoms
    positive = written(ring.from_dict({k: c for k, c in top.terms() if c > 0}), every)
    tried = set()
    for i, atom in atoms.items():
        is_exp = atom.operation is EXP and atom.variables()
        if not (is_exp or (is_root(atom) and as_power(atom)[0].operation != VARIABLE and atom.variables())):
            continue
        function = "log" if is_exp else as_power(atom)[1].q
        for a in [*_larger_sides(here, i, atom), *([positive] if is_exp else [])]:
            b = here.algebra.normal(node(subtract, a, f))
            if (function, b) in tried or -1 in here.samples.signs(a):
                continue
            tried.add((function, b))
            if here.samples.signs(b) == {1}:
                yield Move(0, partial(_logs, a, b)) if is_exp else step(0, "through", 0, function, a)
            elif len(here.samples.signs(b)) > 1:
                yield from _sign_change(here, b)
    logs = [i for i, atom in atoms.items() if atom.operation is LOG]
    if logs and all(sum(k) == 1 and any(k[i] for i in logs) for k in top.monoms()):
        yield step(0, "through", 0, "exp", f)


def _rescaled(weights: dict[str, Rational], unit: str, one: Node) -> None:
    one = away_from_zeros(one, variable(unit))
    for name, weight in weights.items():
        one = one.then("rescale", name, fresh(one.task.box), raised(variable(unit), weight))


def by_scaling(here: GoalView) -> Moves:
    """If Σ wᵢ·xᵢ·∂f/∂xᵢ = λ·f, then f is a power of one variable times a term in ratios such as x/y."""
    f, names = here.sign.term, here.names
    if not 1 < len(names) < 8:
        return
    rng = np.random.default_rng(0)
    shares = rng.integers(30, 70, (len(names) + 4, len(here.used))).tolist()
    points = [
        {name: place(here.box[name], Rational(k, 101)) for name, k in zip(here.used, row, strict=True)}
        for row in shares
    ]
    terms = [f, *(node(multiply, variable(name), derivative(f, name)) for name in names)]
    rows = np.array([[*map(float, Samples(points).values(term))] for term in terms]).T
    if not np.isfinite(rows).all() or not np.abs(rows).max(axis=1).all():
        return
    rows /= np.abs(rows).max(axis=1, keepdims=True)
    for i, unit in enumerate(names, 1):
        others = np.delete(rows, i, axis=1)
        solution = np.linalg.lstsq(others, -rows[:, i], rcond=1e-11)[0]
        if np.abs(others @ solution + rows[:, i]).max() < 1e-10 and -1 not in here.algebra.signs(
            variable(unit)
        ):
            fractions = (Fraction(x).limit_denominator(6) for x in solution[1:])
            weights = zip((name for name in names if name != unit), fractions, strict=True)
            chosen = {name: Rational(w.numerator, w.denominator) for name, w in weights if w}
            if chosen:
                yield Move(0, partial(_rescaled, chosen, unit))


def of_products(here: GoalView) -> Moves:
    """Logarithms are taken of two products of powers, before their normal form multiplies them out."""
    f = here.sign.term
    powers = [part for part in f.parts() if part.operation is EXP and len(part.variables()) > 1]
    if f.operation is not subtract or not powers or here.sums:
        return
    are_products = all(x.operation not in (add, subtract) for x in f.arguments)
    if are_products and all(here.feasible.seems_true(Sign(x, strict=True)) for x in f.arguments):
        yield step(0, "through", len(here.goal) - 1, "log", f.arguments[0])
