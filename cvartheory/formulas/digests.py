"""Hashes of what a claim computes. They depend on the numbers in a formula, and not on how it is printed."""

import hashlib
import json

from cvartheory.arithmetic.balls import Ball, Operation
from cvartheory.arithmetic.clauses import Clauses
from cvartheory.arithmetic.floats import Value, face
from cvartheory.arithmetic.terms import CONSTANT, VARIABLE, Term

_DIGITS = 40  # of an irrational constant


def digest(content: object) -> str:
    """The hash of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _number(number: Value) -> str:
    value = face(number)
    if not isinstance(value, Ball):
        return str(value)
    return value.mid().str(_DIGITS, radius=False) if value > 0 or value < 0 else "near 0"


def operation_name(operation: Operation | str) -> str:
    return operation if isinstance(operation, str) else getattr(operation, "name", None) or operation.__name__


def _label(part: Term, *arguments: str) -> str:
    if "label" not in part.notes:
        if part.operation == CONSTANT:
            part.notes["label"] = _number(part.leaf)
        elif part.operation == VARIABLE:
            part.notes["label"] = f"the input {part.leaf}"
        else:
            part.notes["label"] = digest([operation_name(part.operation), *arguments])
    return part.notes["label"]


def label(value: Value) -> str:
    """Two values or terms that compute the same thing have the same label, in any run."""
    return value.fold(_label) if type(value) is Term else _number(value)


def labels(clauses: Clauses) -> list[list[list[str]]]:
    return [[[label(left), symbol, label(right)] for left, symbol, right in clause] for clause in clauses]
