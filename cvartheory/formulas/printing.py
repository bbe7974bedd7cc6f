"""A formula as plain text and as LaTeX. The text has Python's precedence, with ^ for a power."""

import enum
import re
from collections.abc import Callable
from decimal import Context, Decimal, Inexact
from itertools import pairwise
from typing import NamedTuple

from cvartheory.arithmetic.balls import Ball, Plain, Rational, rounding
from cvartheory.arithmetic.floats import Doubtful, face
from cvartheory.arithmetic.functions.trigonometric import PI
from cvartheory.arithmetic.names import BINDERS, NAMED
from cvartheory.arithmetic.operations import E
from cvartheory.arithmetic.rationals import rounded
from cvartheory.arithmetic.terms import CONSTANT, VARIABLE, Term, as_term
from cvartheory.formulas.logic import RELATIONS
from cvartheory.formulas.values import BOUND, LIST, LOWER

MOST_SYMBOLS = 4000
_LONGEST_NUMBER = 120  # characters

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi "
    "omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
_RELATIONS = {"<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne"}


class Rank(enum.IntEnum):
    """How tightly the outermost operation binds."""

    CHOICE = enum.auto()
    OR = enum.auto()
    AND = enum.auto()
    RELATION = enum.auto()
    SUM = enum.auto()
    PRODUCT = enum.auto()
    POWER = enum.auto()
    ATOM = enum.auto()


class Printed(NamedTuple):
    text: str
    latex: str
    rank: Rank = Rank.ATOM
    latex_rank: Rank | None = None  # where it differs, as for a fraction

    def within(self, rank: int) -> "Printed":
        """In brackets, unless it binds at least so tightly."""
        text = self.text if self.rank >= rank else f"({self.text})"
        return Printed(text, self.latex if (self.latex_rank or self.rank) >= rank else _bracketed(self.latex))


def _bracketed(latex: str) -> str:
    return rf"\left({latex}\right)" if re.search(r"\\(frac|left|begin|binom)", latex) else f"({latex})"


def words(text: str) -> Printed:
    return Printed(text, rf"\text{{{text}}}")


def side_by_side(*parts: Printed, between: Printed | None = None, rank: Rank = Rank.ATOM) -> Printed:
    between = between or Printed("", "")
    return Printed(between.text.join(p.text for p in parts), between.latex.join(p.latex for p in parts), rank)


def name(text: str) -> Printed:
    """An input. Its name may be any text, of which LaTeX gets only letters and digits."""

    def word(part: str) -> str:
        if part in _GREEK.split():
            return "\\" + part
        part = re.sub(r"[\W_]+", r"\\_", part)
        return part if len(part) == 1 or part.isdigit() else rf"\mathit{{{part}}}"

    if indexed := re.fullmatch(r"([^\W\d_]+)(?:_([^\W_]+)|(\d+))", text):
        return Printed(text, f"{word(indexed[1])}_{{{word(indexed[2] or indexed[3])}}}")
    return Printed(text if text.isidentifier() else repr(text), word(text))


def _decimal(text: str) -> Printed:
    mantissa, _, power = text.partition("e")
    latex = mantissa.replace("≈", r"{\approx}")
    if not power:
        return Printed(text, latex)
    ten = f"10^{{{int(power)}}}"
    if mantissa == "1":
        return Printed(text, ten, Rank.ATOM, Rank.POWER)
    return Printed(text, rf"{latex} \cdot {ten}", Rank.ATOM, Rank.PRODUCT)


def _rational(size: Rational) -> Printed | None:
    """The shortest exact spelling of a rational that is not negative, unless that is too long."""
    fraction = str(size)
    try:
        exact = Context(_LONGEST_NUMBER, traps=[Inexact])
        decimal = exact.normalize(exact.divide(Decimal(str(size.p)), Decimal(str(size.q))))
    except Inexact:
        pass
    else:
        plain, scientific = f"{decimal:f}", f"{decimal:e}".replace("+", "")
        short = scientific if len(plain) > len(scientific) + 6 else plain
        if len(short) <= len(fraction):
            return _decimal(short)
    if len(fraction) > _LONGEST_NUMBER:
        return None
    if size.q == 1:
        return Printed(fraction, fraction)
    return Printed(fraction, rf"\frac{{{size.p}}}{{{size.q}}}", Rank.PRODUCT, Rank.POWER)


def _negative(x: Printed) -> Printed:
    inner = x.within(Rank.ATOM if x.text.startswith("-") else Rank.PRODUCT)
    return Printed(f"-{inner.text}", f"-{inner.latex}", Rank.PRODUCT)


def _approximately(size: Plain) -> Printed:
    """A long rational that would round to a short one shows what it differs by."""
    if type(size) is Rational:
        short = rounded(size, 12)
        rest = size - short
        if rest and abs(rest) * 10**20 < size:
            return _sum("+" if rest > 0 else "-", constant(short), constant(abs(rest)))
    digits = rounding(lambda: Ball(size).mid().str(16, radius=False))
    return _decimal("≈" + re.sub(r"\.?0*(?=e|$)", "", digits, count=1) if "." in digits else f"≈{digits}")


def constant(number: object) -> Printed:
    """A number that is not shown exactly starts with ≈."""
    value = as_term(number).leaf
    if value is PI:
        return Printed("pi", r"\pi")
    if value is E:
        return Printed("e", "e")
    if type(value) is float:
        return Printed("inf", r"\infty") if value > 0 else _negative(constant(-value))
    inner = face(value)
    if isinstance(inner, Ball) and not inner.is_finite():
        return words("undefined")
    size = rounding(abs, inner)
    printed = _rational(size) if type(size) is Rational else None
    if type(value) is Doubtful and value.floats == {typed := repr(float(rounding(Ball, inner)))}:
        printed = _decimal(typed.removeprefix("-"))
    if printed is None:
        printed = _approximately(size)
    return _negative(printed) if inner < 0 else printed


def _sum(symbol: str, a: Printed, b: Printed) -> Printed:
    if a.text == "0" and symbol == "+":  # the start of Python's sum
        return b
    b = b.within(Rank.ATOM if b.text.startswith("-") else Rank.PRODUCT)
    return side_by_side(a.within(Rank.SUM), b, between=Printed(f" {symbol} ", f" {symbol} "), rank=Rank.SUM)


def _product(a: Printed, b: Printed) -> Printed:
    a, b = a.within(Rank.PRODUCT), b.within(Rank.POWER)
    dot = r" \cdot " if re.match(r"\{*(\d|\\frac|\\approx)", b.latex) else r"\,"
    return side_by_side(a, b, between=Printed("*", dot), rank=Rank.PRODUCT)


def _quotient(a: Printed, b: Printed) -> Printed:
    text = f"{a.within(Rank.PRODUCT).text}/{b.within(Rank.POWER).text}"
    return Printed(text, rf"\frac{{{a.latex}}}{{{b.latex}}}", Rank.PRODUCT, Rank.POWER)


def _power(a: Printed, b: Printed) -> Printed:
    base = a.within(Rank.ATOM)
    return Printed(f"{base.text}^{b.within(Rank.ATOM).text}", f"{{{base.latex}}}^{{{b.latex}}}", Rank.POWER)


def _choice(condition: Printed, yes: Printed, no: Printed) -> Printed:
    text = f"{yes.within(Rank.OR).text} if {condition.within(Rank.OR).text} else {no.text}"
    rows = rf"{yes.latex} & \text{{if }} {condition.latex} \\ {no.latex} & \text{{otherwise}}"
    return Printed(text, rf"\begin{{cases}} {rows} \end{{cases}}", Rank.CHOICE)


def _symbol(relation: str) -> Printed:
    if relation == "iff":
        return Printed(" == ", r" \iff ")
    return Printed(f" {relation} ", f" {_RELATIONS.get(relation, relation)} ")


def _continues(first: Term, second: Term) -> bool:
    directions = {first.operation, second.operation}
    one_way = directions <= {"<", "<="} or directions <= {">", ">="}
    return one_way and first.arguments[1] is second.arguments[0]


def _chained(conditions: tuple[Term, ...], each: tuple[Printed, ...]) -> list[Printed]:
    """With 0 <= p and p <= 1 as 0 <= p <= 1."""
    parts = [each[0].within(Rank.RELATION)]
    for (before, condition), alone in zip(pairwise(conditions), each[1:], strict=True):
        if _continues(before, condition):
            last = printed(condition.arguments[1]).within(Rank.SUM)
            parts[-1] = side_by_side(parts[-1], _symbol(str(condition.operation)), last)
        else:
            parts.append(alone.within(Rank.RELATION))
    return parts


def _placed(latex: str, arguments: tuple[Printed, ...]) -> str:
    return re.sub(r"#(\d)", lambda place: arguments[int(place[1]) - 1].latex, latex)


def _binding(operation: str, bound: Printed, body: Printed, low: Printed, high: Printed) -> Printed:
    text = f"{operation}({body.text} for {bound.text} from {low.text} to {high.text})"
    latex = _placed(BINDERS[operation].latex, (bound, body.within(Rank.PRODUCT), low, high))
    return Printed(text, latex, Rank.ATOM, Rank.SUM)


def _call(function: str, arguments: tuple[Printed, ...]) -> Printed:
    listed = side_by_side(*arguments, between=Printed(", ", ", "))
    if function == "abs":
        return Printed(f"abs({listed.text})", rf"\left|{listed.latex}\right|")
    if (entry := NAMED.get(function)) is None:  # only a proof's outline has one
        return Printed(f"{function}({listed.text})", words(function).latex + _bracketed(listed.latex))
    text = f"{entry.text}({listed.text})"
    if "#1" in entry.latex:
        return Printed(text, _placed(entry.latex, arguments))
    return Printed(text, entry.latex + _bracketed(listed.latex))


_ARITHMETIC: dict[str, Callable[..., Printed]] = {
    "*": _product,
    "/": _quotient,
    "^": _power,
    "negative": _negative,
    "if": _choice,
}


def _visit(part: Term, *arguments: Printed) -> Printed:
    operation = str(part.operation)
    if operation == CONSTANT:
        return constant(part.leaf)
    if operation == VARIABLE:
        return name(part.leaf)
    if operation in BINDERS:
        return _binding(operation, *arguments)
    if operation in ("+", "-"):
        return _sum(operation, *arguments)
    if operation in _ARITHMETIC:
        return _ARITHMETIC[operation](*arguments)
    if operation in RELATIONS or operation == "iff":
        between = _symbol(operation)
        return side_by_side(*(x.within(Rank.SUM) for x in arguments), between=between, rank=Rank.RELATION)
    if operation == "and":
        return side_by_side(*_chained(part.arguments, arguments), between=words(" and "), rank=Rank.AND)
    if operation == "or":
        return side_by_side(
            *(x.within(Rank.RELATION) for x in arguments), between=words(" or "), rank=Rank.OR
        )
    if operation == LIST:
        listed = side_by_side(*arguments, between=Printed(", ", ", "))
        return Printed(f"[{listed.text}]", _bracketed(listed.latex))
    if operation == LOWER:
        return Printed(LOWER, r"\text{lower}")
    return _call(operation, arguments) if arguments else words(operation)


def _bound_names(term: Term) -> dict[Term, Printed]:
    """The variable of a sum gets a prime for each input or outer variable that has its name."""
    variables = [part for part in term.parts() if part.operation == VARIABLE]
    found = {}
    for part in (one for one in variables if one.leaf.startswith(BOUND)):
        own = part.leaf.lstrip(BOUND)
        primes = sum(one.leaf.lstrip(BOUND) == own and len(one.leaf) < len(part.leaf) for one in variables)
        found[part] = side_by_side(name(own), *[Printed("′", "'")] * primes)
    return found


def printed(term: Term) -> Printed:
    """Parts are shared in a term and repeated in its text, which may so be far too long."""
    symbols = term.fold(lambda part, *sizes: 1 + sum(sizes))
    if symbols > MOST_SYMBOLS:
        return words(f"a formula of over {MOST_SYMBOLS} symbols")
    return term.fold(_visit, _bound_names(term))
