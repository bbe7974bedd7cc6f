"""All that a proof trusts. It imports only python-flint and Python's own library.

`check(statement, steps)` is the one way to make a `Theorem`. The files can be read in this order.

What is claimed      statement, printing, files
Numbers and terms    work, numbers, operations, terms, functions, algebra, boxes, ranges
What it means        goals, definitions, meaning
The normal form      polynomials, coefficients, identities, normal, limits
The proof            rules/, theorem
"""

from .statement import Part, Statement
from .theorem import Theorem, check

__all__ = ["Part", "Statement", "Theorem", "check"]
