"""The terms that steps name, as text in postfix order: "#3 2 ^ exp" is exp(x²) if part 3 of the goal is x.

"@3" applies the function of part 3.
"""

from cvartheory.arithmetic.functions.entry import Function
from cvartheory.arithmetic.functions.exponential import EXP, LOG, raised
from cvartheory.arithmetic.functions.trigonometric import PI
from cvartheory.arithmetic.operations import add, divide, multiply, subtract
from cvartheory.arithmetic.rationals import parse_exact
from cvartheory.arithmetic.terms import Term, as_term, node
from cvartheory.formulas.algebra import is_rational
from cvartheory.prover.rules.goals import Goal, all_parts, require

OPERATORS = {"+": add, "-": subtract, "*": multiply, "/": divide}
FUNCTIONS = {"exp": EXP, "log": LOG}
_LONGEST = 20  # bits of the numerator and the denominator of an exponent


def read_term(text: str, goal: Goal) -> Term:
    parts, stack = all_parts(goal), list[Term]()
    for word in text.split():
        if word in OPERATORS:
            second = stack.pop()
            stack.append(node(OPERATORS[word], stack.pop(), second))
        elif word == "^":
            exponent = stack.pop()
            require(is_rational(exponent) and exponent.leaf.height_bits() <= _LONGEST)
            stack.append(raised(stack.pop(), exponent.leaf))
        elif word in FUNCTIONS or word.startswith("@"):
            function = FUNCTIONS.get(word) or parts[int(word[1:])].operation
            require(type(function) is Function)
            stack.append(node(function, stack.pop()))
        elif word.startswith("#"):
            stack.append(parts[int(word[1:])])
        else:
            stack.append(as_term(PI if word == "pi" else parse_exact("a number of the proof", word)))
    (term,) = stack
    return term
