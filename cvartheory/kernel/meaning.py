"""What a statement means, as the goals that imply it.

It is evaluated as a program would be, from left to right, and "and", "or" and "if" evaluate only what they
need. At a comparison that depends on the variables, each answer gives a *path*. The goals say that no point
comes to an operation with no value, or to a conclusion that is false. A number may be ±∞ on a path, and no
goal has one.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from typing import Any, NamedTuple

from .algebra import NOUGHT, UNIT, Endless, Sum, is_rational
from .boxes import REALS, Box
from .definitions import DEFINITIONS, INFINITY, SAME_DOMAIN, whole
from .functions import CEIL, EXP, FLOOR, LOG, Function, raised
from .goals import Goal, Sign, beyond, clear, domain, is_whole
from .normal import algebra_on
from .numbers import Ball
from .operations import divide, maximum, multiply, power, raising, relative_entropy, subtract
from .printing import quoted
from .statement import BINDERS, LIST, LOWER, OPPOSITE, RELATIONS, Part
from .terms import CONSTANT, Term, as_term, node, variable
from .work import NoValue, Undecided, check_limits

TOO_MANY = "the claim has too many branches"
_MOST_GOALS, _MOST_PATHS, _MOST_WORK = 5000, 2000, 1_000_000
_MINUS_INFINITY, _FINITE = as_term(-math.inf), (relative_entropy, raising)  # these take no infinity

Values = dict[Term, Any]  # for a part of the statement, a term of the rules or a list of them


class Goals(NamedTuple):
    """The goals hold on `box`, which has the indices of sums too. `results` are those of the conclusion."""

    box: Box
    goals: list[Goal]
    results: set[Goal]


class _Unmet(Exception):
    """A hypothesis has no value on this path."""


def _goals_of(symbol: str, left: Term, right: Term) -> list[Goal]:
    """Those that together say that a relation holds."""
    excess, shortfall = node(subtract, left, right), node(subtract, right, left)
    if symbol == "==":
        return [(Sign(shortfall),), (Sign(excess),)]
    if symbol == "!=":
        return [(Sign(shortfall, strict=True), Sign(excess, strict=True))]
    return [(Sign(excess if symbol[0] == ">" else shortfall, strict="=" not in symbol),)]


def _is_infinite(term: Term) -> bool:
    return type(term.leaf) is float


def _is_true_of_fixed_numbers(sign: Sign) -> bool:
    """A ball reaches further than a range does, as to 1000!."""
    with suppress(ArithmeticError, NoValue):
        if not sign.term.variables():
            found = sign.term.fold(lambda part, *xs: Ball(part.operation(*xs)) if xs else part.leaf)
            return bool(found > 0 or (found >= 0 and not sign.strict))
    return False


class Path:
    """It gives the `answers` at the first comparisons, and "true" at the others, which it adds to them."""

    def __init__(self, box: Box, constants: Values, answers: list[bool]) -> None:
        self.box, self.answers, self.goals = dict(box), answers, list[Goal]()
        self.elsewhere: list[Goal] = [()]  # a point does not come this way if all of these hold
        self.may_be_unmet = False  # in a hypothesis, where a part with no value ends the path
        points = {variable(name): as_term(side.low) for name, side in box.items() if side.low == side.high}
        self._bound: Values = {variable(name): variable(name) for name in box} | points | constants
        self._values, self._inputs = dict(self._bound), set(box)
        self._facts: set[Goal] = set()  # that hold at each point that comes this way
        self._checked: dict[Term, Term] = {}  # the results of `_defined`
        self._past: Goal = ()  # the alternatives that the index of a sum around here is past a limit
        self._asked = self._work = 0

    def _knows(self, goals: list[Goal]) -> bool:
        return all(goal in self._facts or any(map(_is_true_of_fixed_numbers, goal)) for goal in goals)

    def demand(self, goals: list[Goal]) -> None:
        """They must hold at each point that comes this way."""
        open_ = [goal for goal in goals if not self._knows([goal])]
        self.goals += [other + self._past + goal for goal in open_ for other in self.elsewhere]
        if len(self.goals) > _MOST_GOALS:
            raise Undecided(TOO_MANY)

    def _compare(self, symbol: str, left: Term, right: Term) -> bool:
        if _is_infinite(left) or _is_infinite(right):  # ±1 stands for ±∞, and 0 for a finite number
            left, right = (as_term(int(x is INFINITY) - (x is _MINUS_INFINITY)) for x in (left, right))
        true, false = _goals_of(symbol, left, right), _goals_of(OPPOSITE[symbol], left, right)
        if self._knows(true) or self._knows(false):
            return self._knows(true)
        if self._past:
            raise Undecided("the terms of a sum with a variable limit have a branch")
        if self._asked == len(self.answers):
            self.answers.append(True)
        answer, self._asked = self.answers[self._asked], self._asked + 1
        self._facts.update(true if answer else false)
        self.elsewhere = [other + goal for other in self.elsewhere for goal in (false if answer else true)]
        if len(self.elsewhere) > _MOST_GOALS:
            raise Undecided(TOO_MANY)
        return answer

    def _exceeds(self, a: Term, b: Term) -> bool:
        """It is no branch if the box rules that out."""
        return 1 in algebra_on(self.box).signs(a - b) and self._compare(">", a, b)

    def truth(self, condition: Term) -> bool:
        self._spend()
        match condition.operation, condition.arguments:
            case str(symbol), [left, right] if symbol in RELATIONS:
                return self._compare(symbol, self.number(left), self.number(right))
            case "and", [_, *_] as parts:
                return all(map(self.truth, parts))
            case "or", [*others, last]:  # a reader lets "1/x > 0 or x == 0" hold at 0, so it is not unmet
                before, self.may_be_unmet = self.may_be_unmet, False
                found, self.may_be_unmet = any(map(self.truth, others)), before
                return found or self.truth(last)
            case "iff", [a, b]:
                return self.truth(a) == self.truth(b)
            case "if", [test, yes, no]:
                return self.truth(yes if self.truth(test) else no)
            case "true" | "false", []:
                return condition.operation == "true"
            case "undefined", []:  # no point may come here
                self.demand([()])
                return True
        raise Undecided(f"{condition.operation!r:.40} stands where a comparison should")

    def _spend(self) -> None:
        check_limits()
        self._work += 1
        if self._work > _MOST_WORK:
            raise Undecided("the formula is too long")

    def _suppose_defined(self, part: Term) -> None:
        """A point at which this part of a hypothesis has no value does not meet the hypotheses."""
        function, x = part.operation, part.arguments[-1]
        if function is divide:
            if not self._compare("!=", x, NOUGHT):
                raise _Unmet
            self._facts.update(domain(part))
        elif isinstance(function, Function):
            ends = ((">=", function.low), ("<=", function.high))
            if not all(end is None or self._compare(symbol, x, as_term(end)) for symbol, end in ends):
                raise _Unmet

    def _with_infinity(self, operation: Any, *arguments: Term) -> Term:
        """Floats give the result, with 0 or its sign for a finite number. 0·∞, ∞ − ∞ and sin ∞ have none."""

        def stand_in(x: Term) -> float:
            if _is_infinite(x) or operation not in (multiply, divide):
                return x.leaf if _is_infinite(x) else 0.0
            return 1.0 if self._compare(">", x, NOUGHT) else -1.0 if self._compare("<", x, NOUGHT) else 0.0

        if operation is maximum:
            return max(arguments, key=stand_in)
        with suppress(ZeroDivisionError, NoValue):
            if operation is power:
                return arguments[0] if arguments[1].leaf.p % 2 else INFINITY
            found = operation(*map(stand_in, arguments)) if operation not in _FINITE else math.nan
            if not math.isnan(found):
                return NOUGHT if found == 0 else as_term(found)
        self.demand([()])
        return NOUGHT

    def _defined(self, term: Term, same_domain: bool = False) -> Term:
        """The term with no infinite part inside it, once the domains of its parts have been demanded."""

        def visit(part: Term, *arguments: Term) -> Term:
            if not arguments:
                return part
            if any(map(_is_infinite, arguments)):
                return self._with_infinity(part.operation, *arguments)
            part, (a, b) = node(part.operation, *arguments), (arguments[0], arguments[-1])
            may_be_infinite = part.operation is relative_entropy and not clear((Sign(b, True),), self.box)
            if may_be_infinite and not self._past and not self._compare(">", b, NOUGHT):
                self.demand([(Sign(a),), (Sign(b),)])
                return INFINITY if self._compare(">", a, NOUGHT) else NOUGHT
            may_suppose = same_domain and self.may_be_unmet and not self._past
            if may_suppose and not all(clear(goal, self.box) for goal in domain(part)):
                self._suppose_defined(part)
            self.demand(domain(part))
            return self._checked.setdefault(part, part)

        return term.lazy_fold(lambda part: part.arguments, visit, self._checked)

    def _power(self, base: Term, exponent: Term) -> Term:
        """With an exponent b that is no fixed rational, it is exp(b·log a) for a > 0. Also 0⁰ = 1."""
        if base is EXP.of(1):
            return self._defined(EXP.of(exponent))
        if is_rational(exponent):
            return self._defined(raised(base, exponent.leaf), same_domain=True)
        is_plain = _is_infinite(base) or algebra_on(self.box).signs(base) == {1}
        if self._past or (not is_plain and is_whole(exponent, self.box) and self._exceeds(NOUGHT, base)):
            self.demand([] if is_whole(exponent, self.box) else [(Sign(base),)])
            return self._defined(node(raising, base, exponent))
        if is_plain or self._compare(">", base, NOUGHT):
            return self._defined(EXP.of(exponent * LOG.of(base)))
        self.demand([(Sign(base),), (Sign(exponent),)] if not _is_infinite(exponent) else [()])
        return NOUGHT if self._compare(">", exponent, NOUGHT) else UNIT

    def _chooses_none(self, n: Term, k: Term) -> bool:
        if self._past or not (k.variables() and is_whole(n, self.box) and is_whole(k, self.box)):
            return False
        return self._exceeds(NOUGHT, k) or (not self._exceeds(NOUGHT, n) and self._exceeds(k, n))

    def _term_of_sum(self, own: Term, body: Term, index: Term) -> Term:
        outside = self._values, self._bound
        self._bound = self._bound | {own: index}
        self._values = dict(self._bound)
        term = self.number(body)
        self._values, self._bound = outside
        return term

    def _sum(self, own: Term, body: Term, low: Term, high: Term) -> Term:
        """Over the integers between two limits. It is written out if they are fixed.

        The terms of an endless sum may not be negative, so it converges if its `Endless` is not −1.
        """
        first = low if is_whole(low, self.box) else CEIL.of(low)
        last = high if is_whole(high, self.box) else FLOOR.of(high)
        if (start := whole(first)) is not None and (stop := whole(last)) is not None:
            terms = (self._term_of_sum(own, body, as_term(k)) for k in range(start, stop + 1))
            return self._defined(sum(terms, NOUGHT))
        if _is_infinite(low) or high is _MINUS_INFINITY:
            raise Undecided("the kernel has no rule for a sum with no first term")
        kind, last = (Endless, first) if high is INFINITY else (Sum, last)
        taken = self._inputs.union(*(sign.term.variables() for sign in self._past))
        k = variable(next(name for name in ("k" + "′" * i for i in count()) if name not in taken))
        self.box[k.leaf] = REALS.integers()
        outside = self._past, self._checked
        self._past += beyond(k, first, last)[: 2 if kind is Sum else 1]
        self._checked = dict(self._checked)  # what is demanded in the sum is not demanded where it is empty
        term = self._term_of_sum(own, body, k)
        self.demand([()] if _is_infinite(term) else [] if kind is Sum else [(Sign(term),)])
        self._past, self._checked = outside
        parameters = tuple(name for name in term.variables() if name != k.leaf)
        total = node(kind(term, k.leaf, parameters), first, last, *map(variable, parameters))
        self.demand([] if kind is Sum else [(Sign(total),)])
        return self._checked.setdefault(total, total)

    def _applied(self, part: Term, *arguments: Any) -> Any:
        self._spend()
        name = part.operation
        if name == CONSTANT:
            return part
        if name == LIST:
            return [*map(_single, arguments)]
        if name == "if":
            return _single(*arguments)
        if name == "sum":
            return self._sum(*part.arguments[:2], *map(_single, arguments))
        if name == "^":
            return self._power(*map(_single, arguments))
        if name not in DEFINITIONS:
            raise Undecided(f"the kernel has no rule for {quoted(str(name)):.40}")
        if name != "kl":
            arguments = tuple(map(_single, arguments))
        if name == "factorial" and not is_whole(arguments[0], self.box):
            raise Undecided("the argument of a factorial may not be a whole number")
        if name == "binomial" and self._chooses_none(*arguments):
            return NOUGHT
        if name == "binomial_tail":
            self.demand([()] if _is_infinite(p := arguments[2]) else [(Sign(p),), (Sign(1 - p),)])
        options = {"lower": True} if node(LOWER) in part.arguments[-1:] else {}
        return self._defined(DEFINITIONS[name](*arguments, **options), name in SAME_DOMAIN)

    def _needs(self, part: Term) -> tuple[Term, ...]:
        """The arguments that are evaluated before a part is."""
        if part.operation == "if":
            test, yes, no = part.arguments
            return (yes if self.truth(test) else no,)
        if part.operation in BINDERS:
            return part.arguments[2:]
        return part.arguments[:-1] if node(LOWER) in part.arguments[-1:] else part.arguments

    def number(self, term: Term) -> Term:
        """A term of the rules that has the same value, at each point that comes this way."""
        self._spend()
        return _single(term.lazy_fold(self._needs, self._applied, self._values))


def _single(value: object) -> Term:
    if not isinstance(value, Term):
        raise Undecided("a list stands where a number should")
    return value


def _paths(part: Part, constants: Values, conclusion: Term) -> Iterator[tuple[Path, bool]]:
    """Each with whether the hypotheses hold on it and the conclusion fails."""
    answers: list[bool] = []
    for _ in range(_MOST_PATHS):
        path = Path(dict(part.variables), constants, answers)
        try:
            path.may_be_unmet = True
            is_met = all(map(path.truth, part.hypotheses))
        except _Unmet:
            is_met = False
        path.may_be_unmet = False
        yield path, is_met and not path.truth(conclusion)
        while answers and not answers[-1]:
            answers.pop()
        if not answers:
            return
        answers[-1] = False
    raise Undecided(TOO_MANY)


def goals_of(part: Part, constants: Values) -> Goals:
    """`constants` has a ball for each variable that is to count as a fixed number in it."""
    if part.lists:
        raise Undecided("the kernel has no rule for a list of any length")
    box, goals, results = dict(part.variables), list[Goal](), set[Goal]()
    is_conjunction = part.conclusion.operation == "and" and part.conclusion.arguments
    for conclusion in part.conclusion.arguments if is_conjunction else [part.conclusion]:
        for path, fails in _paths(part, constants, conclusion):
            box |= path.box
            goals += path.goals + (path.elsewhere if fails else [])
            results.update(path.elsewhere if fails else [])
    return Goals(box, list(dict.fromkeys(goals)), results)
