"""The rules that read the sign of a term from its form."""

from cvartheory.arithmetic.functions.exponential import EXP
from cvartheory.arithmetic.operations import subtract
from cvartheory.arithmetic.terms import node
from cvartheory.formulas.algebra import SAFE, factors
from cvartheory.prover.forms.boxes import Box
from cvartheory.prover.forms.ranges import Range
from cvartheory.prover.rules.goals import Goal, Sign, Task, fixed, regular, require, showing, signed


def positive(goal: Goal, box: Box) -> list[Task]:
    """exp(a) > 0 wherever a is finite, though its range may come as near to 0 as it likes."""
    (sign,) = goal
    require(sign.term.operation is EXP)
    return regular(sign.term, box)


def exponents(goal: Goal, box: Box) -> list[Task]:
    """exp(a) − exp(b) has the sign of a − b wherever a and b are finite."""
    (sign,) = goal
    require(sign.term.operation is subtract and all(side.operation is EXP for side in sign.term.arguments))
    (a,), (b,) = (side.arguments for side in sign.term.arguments)
    return [showing(Sign(node(subtract, a, b), sign.strict), box), *regular(sign.term, box)]


def factor(goal: Goal, box: Box, *signs: str) -> list[Task]:
    """If f is finite and f = c·Π pᵢ^kᵢ over the rationals, then its sign is that of c·Π sign(pᵢ)^kᵢ.

    The pᵢ are polynomials in the variables and in parts such as exp(x), and a kᵢ may be negative.
    The settings give each factor's sign as "+" or "-". To show f ≥ 0, an even power needs none and has "*".
    """
    (sign,) = goal
    unit, powers = factors(fixed(sign.term, box), SAFE)
    require(len(signs) == len(powers))
    tasks = regular(sign.term, box)
    for (base, exponent), given in zip(powers, signs, strict=True):
        if given == "*":
            require(exponent % 2 == 0 and not sign.strict)
            continue
        tasks.append(showing(Sign(signed(base, given), sign.strict), box))
        if given == "-" and exponent % 2 == 1:
            unit = -unit
    require(sign.follows_from(Range(unit, unit)))
    return tasks
