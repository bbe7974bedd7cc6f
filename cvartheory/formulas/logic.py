"""Joins a claim's paths into one statement: its hypotheses, and its conclusion.

A condition is a term too. Its operation is a relation's symbol, "and", "or", "iff" or "if". The last takes a
condition and two conditions, or a condition and two numbers.
"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from cvartheory.arithmetic.clauses import Clause, Clauses
from cvartheory.kernel.statement import BINDERS, LIST, LOWER, OPPOSITE, RELATIONS, free_variables
from cvartheory.kernel.terms import VARIABLE, Term, as_term, node
from cvartheory.kernel.work import Undecided

TRUE, FALSE, UNDEFINED = node("true"), node("false"), node("undefined")
CONDITIONS = (*OPPOSITE, "and", "or", "iff")
_NEUTRAL = {"and": TRUE, "or": FALSE}


class Branch(NamedTuple):
    condition: Clauses
    answer: bool


@dataclass
class Path:
    """One way through a claim. It ends in a `result`, or as `unmet`, or else in an error."""

    branches: list[Branch] = field(default_factory=list)
    result: Clauses | None = None
    unmet: bool = False
    refused: bool = False  # its error is that of a number outside a domain
    guarded: list[Term] = field(default_factory=list)  # the parts whose errors the claim would catch
    computed: list[Term] = field(default_factory=list)  # the parts that may have no value
    floats: frozenset[str] = frozenset()  # those of unknown origin that decided a branch


def operands(word: str, condition: Term) -> list[Term]:
    """The conditions that "and" or "or" joins to make this one."""
    if condition is _NEUTRAL[word]:
        return []
    return list(condition.arguments) if condition.operation == word else [condition]


def joined(word: str, conditions: list[Term]) -> Term:
    parts = list(dict.fromkeys(part for one in conditions for part in operands(word, one)))
    if (decisive := negated(_NEUTRAL[word])) in parts:
        return decisive
    if len(parts) < 2:
        return parts[0] if parts else _NEUTRAL[word]
    return node(word, *parts)


def negated(condition: Term) -> Term:
    operation, parts = condition.operation, condition.arguments
    if operation in OPPOSITE:
        return node(OPPOSITE[str(operation)], *parts)
    if operation in _NEUTRAL:
        return node("or" if operation == "and" else "and", *map(negated, parts))
    if operation in ("iff", "if"):
        return node(operation, parts[0], *map(negated, parts[1:]))
    return {TRUE: FALSE, FALSE: TRUE}.get(condition, condition)


def _clause(clause: Clause) -> Term:
    relations: list[Term] = []
    for left, symbol, right in clause:
        sides = left, right
        if symbol == ">" and relations and relations[-1] is node("<", *sides):
            relations[-1] = node("!=", *sides)
        else:
            relations.append(node(symbol, *sides))
    return joined("or", relations)


def condition_of(clauses: Clauses) -> Term:
    return joined("and", [_clause(clause) for clause in clauses])


def _sole_difference(a: Term, b: Term) -> int | None:
    """The place of the one argument in which two terms differ, if there is just one."""
    if a.operation != b.operation or a.operation in BINDERS or len(a.arguments) != len(b.arguments):
        return None
    places = [i for i, argument in enumerate(a.arguments) if argument is not b.arguments[i]]
    if len(places) != 1:
        return None
    (place,) = places
    are_numbers = all(term.arguments[place].operation not in (LIST, LOWER) for term in (a, b))
    return place if are_numbers else None


def number_if(condition: Term, yes: Term, no: Term) -> Term:
    """The choice goes as far inside as it can, so f(a) or f(b) is f(a if … else b)."""
    outer, are_conditions = [], False
    while not are_conditions and (place := _sole_difference(yes, no)) is not None:
        outer.append((yes, place))
        are_conditions = yes.operation == "if" and place == 0
        yes, no = yes.arguments[place], no.arguments[place]
    if are_conditions:
        chosen = condition_if(condition, yes, no)
    else:
        chosen = yes if yes is no else node("if", condition, yes, no)
    for part, place in reversed(outer):
        chosen = node(part.operation, *part.arguments[:place], chosen, *part.arguments[place + 1 :])
    return chosen


def condition_if(condition: Term, yes: Term, no: Term) -> Term:
    opposite = negated(condition)
    yes = {condition: TRUE, opposite: FALSE}.get(yes, yes)
    no = {condition: FALSE, opposite: TRUE}.get(no, no)
    if yes is no:
        return yes
    if no in (TRUE, FALSE):
        return joined("or", [opposite, yes]) if no is TRUE else joined("and", [condition, yes])
    if yes in (TRUE, FALSE):
        return joined("or", [condition, no]) if yes is TRUE else joined("and", [opposite, no])
    if yes is negated(no):
        return node("iff", condition, yes)
    if yes.operation == no.operation and yes.operation in OPPOSITE:
        sides = zip(yes.arguments, no.arguments, strict=True)
        return node(yes.operation, *(number_if(condition, a, b) for a, b in sides))
    for word in _NEUTRAL:
        (*first, last), (*second, other_last) = operands(word, yes), operands(word, no)
        if last is other_last:
            return joined(word, [condition_if(condition, joined(word, first), joined(word, second)), last])
    return node("if", condition, yes, no)


def _merged(paths: list[Path], depth: int, with_errors: bool) -> tuple[Term | None, Term | None]:
    """The hypothesis and the conclusion of paths that share their first `depth` branches."""
    first = paths[0]
    if len(first.branches) == depth:
        if first.unmet:
            return FALSE, None
        if first.refused and not with_errors:
            return None, None
        have_values = [node(">=", term, node("negative", node("inf"))) for term in first.guarded]
        if first.result is None:
            return TRUE, UNDEFINED
        return TRUE, joined("and", [*have_values, condition_of(first.result)])
    condition = condition_of(first.branches[depth].condition)
    (given, yes), (otherwise, no) = (
        _merged([path for path in paths if path.branches[depth].answer == answer], depth + 1, with_errors)
        for answer in (True, False)
    )
    conclusion = condition_if(condition, yes, no) if yes and no else yes or no
    hypothesis = condition_if(condition, given, otherwise) if given and otherwise else given or otherwise
    return hypothesis, conclusion


def _passed_over(path: Path, hypothesis: Term, conclusion: Term) -> list[Term]:
    """What Python computes on a path and the formula may not, as an unused value or the right side of `|`."""

    def first_parts(clauses: Clauses) -> set[Term]:
        ends = (end for clause in clauses for left, _, right in clause[:1] for end in (left, right))
        return {part for end in ends for part in as_term(end).parts()}

    tested = first_parts(tuple(clause for condition, _ in path.branches for clause in condition[:1]))
    covered = {*hypothesis.parts(), *first_parts(path.result or ()), *tested.intersection(conclusion.parts())}
    return [term for term in dict.fromkeys(path.computed) if term not in covered]


def merged(paths: list[Path], with_errors: bool) -> tuple[list[Term], Term]:
    """The hypotheses and the conclusion. A claim with no case that meets its hypotheses concludes nothing.

    A proof must show that no case comes to an error. Without `with_errors`, refused paths are left out.
    """
    hypothesis, conclusion = _merged(paths, 0, with_errors)
    hypothesis = hypothesis or TRUE
    for path in paths:
        if (path.unmet and path.guarded) or any(term in hypothesis.parts() for term in path.guarded):
            raise Undecided(
                "the claim catches an error in its hypotheses; write an `if` in place of the `try`"
            )
    if with_errors and conclusion:
        paths = [
            replace(one, guarded=one.guarded + _passed_over(one, hypothesis, conclusion)) for one in paths
        ]
        _, conclusion = _merged(paths, 0, with_errors)
    return operands("and", hypothesis), conclusion or UNDEFINED


def compared(hypothesis: Term) -> tuple[str, Term] | None:
    """The variable and the constant of a hypothesis such as x > 0."""
    if hypothesis.operation not in RELATIONS or hypothesis.operation == "!=":
        return None
    left, right = hypothesis.arguments
    x, constant = (right, left) if right.operation == VARIABLE else (left, right)
    return (x.leaf, constant) if x.operation == VARIABLE and not free_variables(constant) else None
