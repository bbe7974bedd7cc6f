"""The move for a function Φ of sums over the entries of vectors: a tangent bound for each entry.

With sums Sⱼ = Σᵢ bᵢⱼ, we have Φ = Σᵢ Σⱼ (∂Φ/∂Sⱼ)·bᵢⱼ + R. Each entry gets a share of R, and multiples of
pᵢ − 1/n for each vector p of probabilities, which sum to 0. It is enough that no entry's total is negative.
"""

import re
from collections.abc import Iterator
from functools import partial
from itertools import permutations, product
from typing import NamedTuple

from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import NOUGHT, UNIT, built, derivative, minus, substituted, total
from cvartheory.kernel.boxes import Box
from cvartheory.kernel.goals import Goal, all_parts
from cvartheory.kernel.normal import algebra_on
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.operations import add, divide, multiply, subtract
from cvartheory.kernel.terms import Term, as_term, node, variable
from cvartheory.kernel.work import Undecided
from cvartheory.prover.tactics.goal_view import GoalView, Move, Moves
from cvartheory.prover.tactics.samples import samples_of
from cvartheory.prover.tactics.tree import Node

_ENTRY = re.compile(r"(.+)\[(\d+)\]")


def _entries(term: Term) -> set[int]:
    return {int(found[2]) for name in term.variables() if (found := _ENTRY.fullmatch(name))}


def _summands(term: Term) -> list[Term] | None:
    """If it is a sum of terms that each have at most one entry."""
    if len(_entries(term)) < 2:
        return [term]
    a, b = term.arguments[0], term.arguments[-1]
    if term.operation in (add, subtract):
        left, right = _summands(a), _summands(b)
        return left and right and [*left, *(right if term.operation is add else map(minus, right))]
    if term.operation is multiply and not _entries(a):
        a, b = b, a
    if term.operation in (multiply, divide) and not _entries(b) and (inner := _summands(a)):
        return [node(term.operation, one, b) for one in inner]
    return None


def _sums(term: Term) -> Iterator[Term]:
    """The largest parts that are such sums."""
    if _entries(term) and _summands(term):
        yield term
    elif _entries(term):
        yield from (found for argument in term.arguments for found in _sums(argument))


class _Tangent(NamedTuple):
    """The total of entry 0, in a letter for each sum. `laws` are that entry's probabilities."""

    linear: Term
    rest: Term
    sums: dict[Term, Term]
    laws: list[Term]
    size: int
    box: Box


def _tangent(here: GoalView) -> _Tangent:
    f = here.sign.term
    sums = {variable(f"S{j + 1}′"): part for j, part in enumerate(dict.fromkeys(_sums(f)))}
    box = here.box | {letter.leaf: here.algebra.values(part) for letter, part in sums.items()}
    outer, algebra = substituted(f, {part: letter for letter, part in sums.items()}), algebra_on(box)
    linear, rest = NOUGHT, outer
    for letter, part in sums.items():
        slope, summands = algebra.normal(derivative(outer, letter.leaf)), _summands(part) or []
        first, fixed = (total(one for one in summands if _entries(one) == kind) for kind in ({0}, set()))
        linear = built(add, linear, built(multiply, slope, first))
        rest = node(subtract, rest, node(multiply, slope, node(subtract, letter, fixed)))
    named = [name for sign in here.goal[:-1] if sign.strict for name in sign.term.variables()]
    laws = [variable(name) for name in dict.fromkeys(named) if name.endswith("[0]")]
    return _Tangent(linear, algebra.normal(rest), sums, laws, 1 + max(_entries(f)), box)


def _at_entry(term: Term, i: int) -> Term:
    names = (name for name in term.variables() if name.endswith("[0]"))
    return substituted(term, {variable(name): variable(f"{name[:-3]}[{i}]") for name in names})


def _level(piece: Term, tangent: _Tangent) -> Iterator[list[Term]]:
    """The multiples that make an entry's total level where all the laws are uniform."""
    uniform = as_term(Rational(1, tangent.size))
    everywhere = {_at_entry(p, i): uniform for p in tangent.laws for i in range(tangent.size)}
    try:
        slopes = [substituted(derivative(piece, p.leaf), tangent.sums) for p in tangent.laws]
        found = [algebra_on(tangent.box).normal(minus(substituted(one, everywhere))) for one in slopes]
    except (ArithmeticError, BadInput):
        return
    if not any(map(_entries, found)):
        yield found


def _pieces(tangent: _Tangent) -> Iterator[Term]:
    """Candidates for the total of entry 0."""
    laws, uniform = tangent.laws, as_term(Rational(1, tangent.size))
    mixtures = [
        node(divide, node(add, p, node(multiply, k, q)), k + 1)
        for p, q in permutations(laws, 2)
        for k in (1, 2)
    ]
    for share in [*laws, uniform, *mixtures] if tangent.rest is not NOUGHT else [UNIT]:
        piece = built(add, tangent.linear, built(multiply, tangent.rest, share))
        for multiples in (*product(map(as_term, (0, -1, 1)), repeat=len(laws)), *_level(piece, tangent)):
            shifts = (
                built(multiply, k, node(subtract, p, uniform)) for k, p in zip(multiples, laws, strict=True)
            )
            yield total([piece, *shifts])


def _generic(one: Node, forgotten: list[Term], letters: list[str]) -> tuple[Node, Node]:
    """Forget which entry it is, and what the sums are. It gives the last step's node and the task left."""
    last = one
    for part, letter in zip(forgotten, letters, strict=True):
        if part in (parts := all_parts(one.task.goal)):
            last, one = one, one.then("forget", parts.index(part), letter)
    return last, one


def _by_entries(piece: Term, tangent: _Tangent, one: Node) -> None:
    entries = [name for name in piece.variables() if name.endswith("[0]")]
    letters = [*(letter.leaf[:-1] for letter in tangent.sums), *(name[:-3] for name in entries)]
    index, shared = len(one.task.goal) - 1, dict[object, Node]()
    for i in range(tangent.size):
        rest = one.then("bound", index, substituted(_at_entry(piece, i), tangent.sums))
        own = one.children[1].then("choose", index)
        parts = [*tangent.sums.values(), *(_at_entry(variable(name), i) for name in entries)]
        last, generic = _generic(own, parts, letters)
        last.children = [shared.setdefault(generic.task.goal, generic)]  # so that it is proved just once
        one = rest
    one = one.then("simplify", index)
    for p in tangent.laws:
        places = [i for i, sign in enumerate(one.task.goal) if p.leaf in sign.term.variables()][:2]
        if not any(one.take(("between", p.leaf, "", *map(str, order))) for order in permutations(places)):
            raise Undecided("the hypotheses are no equation")
        one = one.children[0]
    if not one.take(("signs",)):
        raise Undecided("the entries do not add up to the whole")


def has_entries(goal: Goal) -> bool:
    """Whether its conclusion has several."""
    return any(len(_entries(sign.term)) > 1 for sign in goal[-1:])


def by_entries(here: GoalView) -> Moves:
    try:
        tangent = _tangent(here)
        for piece in _pieces(tangent):
            if -1 not in samples_of({name: tangent.box[name] for name in piece.variables()}).signs(piece):
                yield Move(0, partial(_by_entries, piece, tangent))
    except (ArithmeticError, BadInput):
        return
