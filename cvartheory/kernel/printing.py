"""A statement as text, whole and exact. The text has Python's precedence, with ^ for a power."""

import re
from collections.abc import Iterable
from decimal import Context, Decimal, Inexact
from itertools import pairwise
from typing import NamedTuple

from .boxes import Side, finite
from .numbers import Rational
from .statement import BINDERS, LIST, LOWER, OVER_SAMPLES, RELATIONS, Part, Statement
from .terms import CONSTANT, VARIABLE, Term, node
from .work import BadInput

CHOICE, OR, AND, RELATION, SUM, PRODUCT, POWER, ATOM = range(8)  # how tightly an operation binds
_LONGEST, _MOST = 6000, 50_000_000  # characters of one formula, and of them all
_TOO_LONG = "the statement is too long to print"
_SPELLINGS = {"minimum": "min", "maximum": "max", "iff": "=="}
# Each binds so tightly, and its two operands need brackets unless they bind so tightly.
_INFIX = {
    **dict.fromkeys("+-", (SUM, SUM, PRODUCT)),
    **dict.fromkeys("*/", (PRODUCT, PRODUCT, POWER)),
    **dict.fromkeys((*RELATIONS, "iff"), (RELATION, SUM, SUM)),
    "^": (POWER, ATOM, ATOM),
}


class _Text(NamedTuple):
    words: str
    rank: int = ATOM

    def within(self, rank: int) -> str:
        """In brackets, unless it binds at least so tightly."""
        return self.words if self.rank >= rank else f"({self.words})"

    def after_a_sign(self) -> str:
        return self.within(ATOM if self.words.startswith("-") else PRODUCT)


def number(x: Rational) -> str:
    """The shorter of a fraction and an exact decimal."""
    exact = Context(120, Emin=-(10**9), Emax=10**9, traps=[Inexact])
    try:
        decimal = exact.normalize(exact.divide(Decimal(str(x.p)), Decimal(str(x.q))))
    except Inexact:
        return str(x)
    plain, scientific = f"{decimal:f}", f"{decimal:e}".replace("+", "")
    return min(scientific if len(plain) > len(scientific) + 6 else plain, str(x), key=len)


def quoted(text: str) -> str:
    """In quotes, unless it is a plain name or an entry such as p[0]. Neither x² nor ½ is a plain name."""
    found = re.fullmatch(r"(\w+)(\[\d+\]|′+)?", text)
    return text if found and found[1].isidentifier() else repr(text)


def continues(first: Term, second: Term) -> bool:
    """Whether two relations make a chain such as 0 <= p <= 1."""
    directions = {first.operation, second.operation}
    one_way = directions <= {"<", "<="} or directions <= {">", ">="}
    return one_way and first.arguments[1:] == second.arguments[:1] and len(second.arguments) == 2


class _Printer:
    """Text repeats the parts that a formula shares. So a long part gets a mark, which `notes` explain."""

    def __init__(self, terms: Iterable[Term]) -> None:
        self.notes: list[str] = []
        self._known: dict[Term, _Text] = {}
        self._size = 0
        # A variable that has the name of one of its constants, such as e, is put in quotes.
        self._taken = {part.operation for term in terms for part in term.parts() if not part.arguments}

    def name(self, text: str) -> str:
        return repr(text) if text in {"inf", *self._taken} - {VARIABLE, CONSTANT} else quoted(text)

    def _conjunction(self, conditions: tuple[Term, ...]) -> str:
        words = self._known[conditions[0]].within(RELATION)
        for before, one in pairwise(conditions):
            if continues(before, one) and self._known[before].rank == RELATION:
                words += f" {one.operation} {self._known[one.arguments[1]].within(SUM)}"
            else:
                words += f" and {self._known[one].within(RELATION)}"
        return words

    def _operation(self, part: Term, *texts: _Text) -> _Text:
        operation = str(part.operation)
        match operation, texts:
            case "+", [_Text("0"), b]:  # the start of Python's sum
                return b
            case "+" | "-", [a, b]:
                return _Text(f"{a.within(SUM)} {operation} {b.after_a_sign()}", SUM)
            case _, [a, b] if operation in _INFIX:
                rank, left, right = _INFIX[operation]
                symbol = f" {_SPELLINGS.get(operation, operation)} " if rank == RELATION else operation
                return _Text(a.within(left) + symbol + b.within(right), rank)
            case "negative", [a]:
                return _Text(f"-{a.after_a_sign()}", PRODUCT)
            case "float", [a]:  # one of unknown origin, which no proof may have
                return a
            case "if", [condition, yes, no]:
                return _Text(f"{yes.within(OR)} if {condition.within(OR)} else {no.words}", CHOICE)
            case "and", [_, *_]:
                return _Text(self._conjunction(part.arguments), AND)
            case "or", [_, *_]:
                return _Text(" or ".join(text.within(RELATION) for text in texts), OR)
            case _, [own, body, draws, first] if operation in OVER_SAMPLES:
                later = "" if first.words == "1" else f" from the size {first.words} on"
                return _Text(f"{operation}({body.words} for {own.words} in {draws.words}{later})")
            case "entry", [items, i]:
                return _Text(f"{items.within(ATOM)}[{i.words}]")
            case _, [own, body, low, high] if operation in BINDERS:
                return _Text(f"{operation}({body.words} for {own.words} from {low.words} to {high.words})")
        listed, name = ", ".join(text.words for text in texts), _SPELLINGS.get(operation, operation)
        if operation == LIST:
            return _Text(f"[{listed}]")
        return _Text(f"{quoted(name)}({listed})" if texts else LOWER if name == LOWER else quoted(name))

    def _visit(self, part: Term, *texts: _Text) -> _Text:
        if part.operation == VARIABLE:
            return _Text(self.name(part.leaf))
        if part.operation == CONSTANT:
            words = number(part.leaf)
            return _Text(words, PRODUCT if "/" in words or part.leaf < 0 else ATOM)
        self._size += sum(len(text.words) for text in texts)
        if self._size > _MOST:
            raise BadInput(_TOO_LONG)
        text = self._operation(part, *texts)
        if len(text.words) <= _LONGEST:
            return text
        self.notes.append(f"<{len(self.notes) + 1}> stands for {text.words}")
        return _Text(f"<{len(self.notes)}>")

    def __call__(self, term: Term) -> str:
        return term.fold(self._visit, self._known).words


def _range(name: str, side: Side) -> str:
    low, high = (number(end) if finite(end) else repr(end) for end in (side.low, side.high))
    if side.low == side.high:
        return f"{name} = {low}"
    if not side.finite_ends():
        return f"{'integer' if side.whole else 'real'} {name}"
    if side.whole:
        return f"{name} in {{{low}, …, {high}}}".replace("{-inf, ", "{").replace(", inf}", "}")
    return f"{name} in {side.ends[0]}{low}, {high}{side.ends[1]}"


def conclusion_and_scope(part: Part) -> tuple[str, str]:
    """The scope has the ranges and the hypotheses."""
    variables, hypotheses, conclusion, lists = part
    printer = _Printer([*hypotheses, conclusion])
    names = (printer.name(x) + ("[i]" if x in lists else "") for x in variables)
    ranges = ", ".join(map(_range, names, variables.values()))
    given = f", given {printer(node('and', *hypotheses))}" if hypotheses else ""
    return printer(conclusion), "; ".join([(f" for {ranges}" if ranges else "") + given, *printer.notes])


def printed(statement: Statement) -> str:
    """With a line for each part."""
    text = ""
    for part in statement.parts:
        text += "".join(conclusion_and_scope(part)) + "\n"
        if len(text) > _MOST:
            raise BadInput(_TOO_LONG)
    return text[:-1]
