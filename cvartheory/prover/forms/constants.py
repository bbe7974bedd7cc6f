"""The formula of an irrational constant, such as log 2, from the operation that gave its enclosure."""

import operator

from cvartheory.arithmetic import operations
from cvartheory.arithmetic.balls import Operation, Rational
from cvartheory.arithmetic.floats import Value
from cvartheory.arithmetic.functions.entry import Function
from cvartheory.arithmetic.functions.exponential import EXP, LOG, OF_A_VARIABLE, raised
from cvartheory.arithmetic.operations import add, divide, multiply, relative_entropy, subtract
from cvartheory.arithmetic.terms import Term, as_term, node
from cvartheory.formulas.digests import operation_name


def formula_of(operation: Operation, values: tuple[Value, ...]) -> Term | None:
    """For an operation that had a finite value. None if the normal form knows nothing of it."""
    operation, a, b = OF_A_VARIABLE.get(operation, operation), values[0], values[-1]
    if operation in (add, subtract, multiply, divide, relative_entropy) or type(operation) is Function:
        return node(operation, *values)
    if operation is operator.neg:
        return node(subtract, 0, a)
    if operation is operations.power:
        if type(b) is Rational and b.height_bits() < 10:
            return raised(as_term(a), b)
        return node(EXP, node(multiply, b, node(LOG, a))) if a > 0 else None  # type: ignore[operator]
    return node(LOG, node(add, 1, a)) if operation_name(operation) == "log1p" else None
