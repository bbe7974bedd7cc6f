"""What a theorem says.

A statement is written in terms whose operations are names, such as "+", "sinh", "sum", "<=" and "and", and
whose constants are rationals. `definitions.py` and `meaning.py` say what those names mean. A statement may
have others too, such as "kinf". It can then be printed and stored, and it has no proof.
"""

from collections.abc import Mapping
from itertools import accumulate
from typing import NamedTuple

from .boxes import ABOVE, BELOW, Side, closed, finite
from .numbers import Rational
from .terms import CONSTANT, VARIABLE, Term
from .work import BadInput

OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
RELATIONS = tuple(OPPOSITE)
OVER_SAMPLES = ("probability", "expectation", "ever")  # their variable is the list of a sample's counts
BINDERS = ("sum", "integral", "supremum", "infimum", "root", *OVER_SAMPLES)  # of a variable, a body, two more
LIST, LOWER = "list", "lower=True"  # as arguments, a list of numbers and the option of a tail
_DEEPEST, _LARGEST = 10_000, 1_000_000


class Part(NamedTuple):
    """For all values of the variables at which the hypotheses hold, the conclusion has a value and holds.

    A hypothesis does not hold where it has no value.
    """

    variables: Mapping[str, Side]
    hypotheses: tuple[Term, ...]
    conclusion: Term
    lists: frozenset[str] = frozenset()  # the variables that are lists of numbers in their ranges


class Statement(NamedTuple):
    """All its parts are true. A claim about vectors has a part for each length, and most others have one."""

    parts: tuple[Part, ...]


def free_variables(term: Term) -> frozenset[str]:
    """Those that no sum or the like binds."""

    def visit(part: Term, *inside: frozenset[str]) -> frozenset[str]:
        if part.operation in BINDERS:
            own, body, *limits = inside
            return (body - own).union(*limits)
        return frozenset([part.leaf] if part.operation == VARIABLE else []).union(*inside)

    return term.fold(visit)


def _is_range(side: Side) -> bool:
    """It is not empty, it has no infinite end, and the integers have whole ends that are included."""
    low, high, ends, whole = side
    if not ((low is BELOW or finite(low)) and (high is ABOVE or finite(high))):
        return False
    most = closed(low, high)
    if whole:
        return low <= high and ends == most and all(end.q == 1 for end in side.finite_ends())
    allowed = ("()", most, most[0] + ")", "(" + most[1])
    return (low < high and ends in allowed) or (low == high and ends == "[]")


def _depth(part: Term, *arguments: int) -> int:
    """It raises unless the part is one of a statement."""
    if part.operation in (VARIABLE, CONSTANT):
        is_sound = not arguments and type(part.leaf) is (str if part.operation == VARIABLE else Rational)
    elif part.operation in BINDERS:
        is_sound = len(arguments) == 4 and part.arguments[0].operation == VARIABLE
    else:
        is_sound = type(part.operation) is str
    if not is_sound:
        raise BadInput(f"the statement has a malformed {part.operation!s:.40}")
    return 1 + max(arguments, default=0)


def validate(statement: Statement) -> None:
    if not statement.parts:
        raise BadInput("the statement has no part")
    formulas = (term for part in statement.parts for term in (*part.hypotheses, part.conclusion))
    sizes = (len(term.parts()) * (1 + len(term.variables()) // 20) for term in formulas)  # the cost of a walk
    if any(size > _LARGEST for size in accumulate(sizes)):
        raise BadInput("the statement is too large")
    for variables, hypotheses, conclusion, _ in statement.parts:
        for name, side in variables.items():
            if not _is_range(side):
                raise BadInput(f"the range of {name!r:.40} is malformed or empty")
        for term in (*hypotheses, conclusion):
            if term.fold(_depth) > _DEEPEST:
                raise BadInput(f"the statement is nested too deeply, above the limit of {_DEEPEST:,} levels")
            if unknown := free_variables(term) - variables.keys():
                raise BadInput(f"the statement gives no range for {min(unknown)!r:.40}")
