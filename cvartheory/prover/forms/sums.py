"""A sum whose limits are variables, as an operation of terms."""

from dataclasses import dataclass

from cvartheory._limits import check_limits
from cvartheory.arithmetic.balls import Plain, Rational, Undecided
from cvartheory.arithmetic.operations import ZERO, add
from cvartheory.arithmetic.terms import Term, node, variable
from cvartheory.formulas.algebra import substituted
from cvartheory.formulas.digests import label

_MOST_TERMS = 2000  # that are added up


@dataclass(frozen=True)
class Sum:
    """The sum of `body` over the integers `index` between two limits, which are its first two arguments.

    The other arguments stand for the body's `parameters`. A term with no finite value counts as 0, so the sum
    always has a value. A claim has goals of its own that say that there is no such term.
    """

    body: Term
    index: str
    parameters: tuple[str, ...]

    @property
    def name(self) -> str:
        return f"the sum of {label(self.body)}"

    def term_at(self, k: Term, arguments: tuple[Term, ...]) -> Term:
        names = (self.index, *self.parameters)
        return substituted(self.body, dict(zip(map(variable, names), (k, *arguments), strict=True)))

    def __call__(self, low: Plain, high: Plain, *arguments: Plain) -> Plain:
        if type(low) is not Rational or type(high) is not Rational or high - low > _MOST_TERMS:
            raise Undecided("the sum is too long to add up")
        total: Plain = ZERO
        for k in range(int(low.ceil()), int(high.floor()) + 1):
            check_limits()
            known = dict(
                zip(map(variable, (self.index, *self.parameters)), (Rational(k), *arguments), strict=True)
            )
            total = add(
                total, self.body.fold(lambda part, *xs: part.operation(*xs) if xs else part.leaf, known)
            )
        return total


def sum_term(body: Term, index: str, low: object, high: object) -> Term:
    parameters = tuple(name for name in body.variables() if name != index)
    return node(Sum(body, index, parameters), low, high, *map(variable, parameters))
