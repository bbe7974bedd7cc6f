"""Runs a claim on symbols, once for each way through its branches, and writes down what it computes.

It writes as the claim's author would, so sinh(x) and sqrt(2) keep their names. No proof trusts it.
"""

import contextlib
import inspect
import io
import itertools
import math
import threading
import traceback
from collections.abc import Callable, Collection, Iterator
from typing import Any

from cvartheory.arithmetic.balls import Evaluation, current, decimal_end, rounding
from cvartheory.arithmetic.clauses import Clauses, sides, with_sides
from cvartheory.arithmetic.enclosure import Enclosure, clauses_of, enclosing, value
from cvartheory.arithmetic.floats import Doubtful, Value, face
from cvartheory.arithmetic.history import HISTORY
from cvartheory.arithmetic.operations import E
from cvartheory.arithmetic.rationals import parse_exact, rounded
from cvartheory.arithmetic.tracer import Tracer
from cvartheory.formulas.lists import is_symbol_list
from cvartheory.formulas.logic import Branch, Path, condition_if, condition_of, number_if
from cvartheory.formulas.sources import Sources
from cvartheory.formulas.values import FUNCTIONS, NAMES, Unmet
from cvartheory.kernel.boxes import Side
from cvartheory.kernel.meaning import TOO_MANY
from cvartheory.kernel.numbers import PI, PRECISIONS, Ball, Operation, Rational
from cvartheory.kernel.statement import LIST, LOWER
from cvartheory.kernel.terms import Term, as_term, node, operation_name, variable
from cvartheory.kernel.work import BadInput, NoValue, Undecided

_MOST_PATHS, _MOST_BRANCHES, _MOST_INNER_BRANCHES = 300, 40, 8
_DIGITS = 40  # of a number whose formula is not known
_FICKLE = "the claim does not compute the same thing each time that it runs"
_TEXT = (
    "the claim turns a number into text and does not print it, and a proof cannot follow text; leave out "
    "str(), repr() and f-strings, as in the keys of a cache"
)
_ONLY_MESSAGES = ("logging", "mpmath")  # they make text for a log, or for an error that they catch
_TOTAL = ("+", "-", "*", "negative", "abs", "minimum", "maximum", "exp", "sin", "cos", "sinh", "cosh", "tanh")
_numbers = itertools.count(1)
_LOCK = threading.RLock()  # standard output belongs to the whole process


def _can_fail(term: Term) -> bool:
    if term.operation in ("/", "^") and type(last := term.arguments[1].leaf) is Rational:
        return last == 0 if term.operation == "/" else last < 0 or last.q > 1
    return term.operation not in _TOTAL


def _is_list(argument: object) -> bool:
    return hasattr(argument, "__iter__") and not isinstance(argument, str)


def _enclosed(argument: Any) -> Any:
    if is_symbol_list(argument):
        return argument
    return [*map(Enclosure, argument)] if _is_list(argument) else Enclosure(argument)


class Constants:
    """Names for the numbers that have no formula. Each is a variable, with a narrow side that holds it."""

    def __init__(self, taken: Collection[str]) -> None:
        self.taken, self.sides = taken, dict[str, Side]()

    def name(self, number: Value, used: Collection[Term] = ()) -> Term:
        """Two numbers with one side may differ, so it is none of the names that are `used`."""
        try:
            low, high = (
                parse_exact("", rounding(decimal_end, face(number), _DIGITS, up)) for up in (False, True)
            )
            side = Side(low, high)
        except BadInput:
            raise Undecided("it has a constant that cannot be written down") from None
        names = (name for i in itertools.count(1) if (name := f"c{i}") not in self.taken)
        free = (name for name in names if variable(name) not in used)
        return variable(next(name for name in free if self.sides.setdefault(name, side) == side))


class Writer(Tracer):
    """Follows one path. It takes the branches in `script`, and then the true ones."""

    has_symbols = writes = True

    def __init__(self, sources: Sources, constants: Constants, script: list[Branch]) -> None:
        self.path = Path()
        self.sites: dict[object, list[Term]] = {}
        self._failing: object = None  # the site at which an operation is made to fail
        self._sources, self._constants, self._script = sources, constants, script
        self._told: set[int] = set()
        self._texts: list[str] = []
        self._named: dict[Term, Term] = {}  # the name of each ball that has no formula
        self._bound: dict[Term, dict[Clauses, bool]] = {}  # the variable of each sum around, with its answers

    def term(self, number: Value) -> Term:
        if type(number) is Rational and number.height_bits() > 400:  # it may be plainer as 1 − 1e-400
            short = rounded(number, 12)
            if short != number and rounded(rest := abs(number - short), 12) == rest:
                return node("+" if number > short else "-", short, rest)
        if type(number) in (Term, Rational):
            return as_term(number)
        if type(number) is float:
            return node("inf") if number > 0 else node("negative", node("inf"))
        if number is PI or number is E:
            return node("pi" if number is PI else "e")
        HISTORY.retell(number, self, self._told)
        if (known := self._sources.term(number)).leaf is not number:
            return known
        if not Ball(near := face(number)).is_finite():
            return node("undefined") if type(near) is Ball else self.term(near)
        if type(number) is Doubtful:
            return node("float", parse_exact("a float", float(near)))
        if known not in self._named:
            self._named[known] = self._constants.name(number, self._named.values())
        return self._named[known]

    def _spell(self, result: Value, values: Collection[Value], spelling: Callable[[], Term]) -> None:
        if type(result) in (Ball, Doubtful) and not any(result is one for one in values):
            self._sources.keep(result, spelling())

    def _made(self, term: Term) -> Term:
        """It notes an operation that can fail, and where it stands in code that has a `try` or a `with`."""
        if not _can_fail(term):
            return term
        if not self._bound:
            self.path.computed.append(term)
        stack = (frame for frame, _ in traceback.walk_stack(inspect.currentframe()))
        frames = itertools.takewhile(lambda frame: frame.f_code is not Evaluation.run.__code__, stack)
        own = [frame for frame in frames if not frame.f_globals.get("__name__", "").startswith("cvartheory.")]
        if any(frame.f_code.co_exceptiontable for frame in own):
            site = (term.operation, *((frame.f_code, frame.f_lasti) for frame in own))
            if site == self._failing:
                raise (ZeroDivisionError if term.operation in ("/", "mod") else NoValue)("it has no value")
            self.sites.setdefault(site, []).append(term)
        return term

    def apply(self, operation: Operation, *values: Value) -> Term:
        if operation not in NAMES:
            raise Undecided(f"it takes {operation_name(operation)} of a variable")
        return self._made(node(NAMES[operation], *map(self.term, values)))

    def note(self, result: Value, operation: Operation, values: tuple[Value, ...]) -> None:
        if (name := NAMES.get(operation) or operation_name(operation)) in FUNCTIONS:
            self._spell(result, values, lambda: node(name, *map(self.term, values)))

    def call(self, name: str, function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        bound = inspect.signature(function).bind(*arguments, **options)
        given: list[Any] = [*map(_enclosed, bound.args)]
        lists = (one if _is_list(one) else [one] for one in given if not is_symbol_list(one))
        values = [value(x) for one in lists for x in one]

        def spelling() -> Term:
            lower = [node(LOWER)] if bound.kwargs.get("lower") else []
            return node(name, *map(self.written, given), *lower)

        if Term in map(type, values) or any(map(is_symbol_list, given)):
            return enclosing(self._made(spelling()))
        result = current.get().unwatched(function, *given, **bound.kwargs)
        self._spell(value(result), values, spelling)
        return result

    def written(self, given: Any) -> Term:
        if is_symbol_list(given):
            return given.term
        return node(LIST, *map(self.written, given)) if _is_list(given) else self.term(value(given))

    def _ways(self, own: Term, run: Callable[[], Any], is_event: bool, answers: dict[Clauses, bool]) -> Term:
        """The formula inside a sum or the like, given the answers at the first of its own branches."""
        self._bound[own] = taken = dict(answers)
        found = condition_of(self._clauses(clauses_of(run()))) if is_event else self.term(value(run()))
        for i in reversed(range(len(answers), len(taken))):
            *earlier, (condition, _) = [*taken.items()][: i + 1]
            otherwise = self._ways(own, run, is_event, dict(earlier) | {condition: False})
            found = (condition_if if is_event else number_if)(condition_of(condition), found, otherwise)
        return found

    def bind(self, name: str, compute: Callable[..., Any], function: Any, low: Any, high: Any) -> Any:
        """The variable has the name that the function gives it, with primes if that is taken."""
        code = getattr(function, "__code__", None)
        given = code.co_varnames[0] if code and code.co_argcount and not inspect.ismethod(function) else "x"
        names = (variable(given + "′" * i) for i in itertools.count())
        own = next(one for one in names if one not in self._bound and one.leaf not in self._constants.taken)
        doubt = (evaluation := current.get()).doubt
        try:
            body = self._ways(own, lambda: function(enclosing(own)), name in ("probability", "ever"), {})
        except (ArithmeticError, TypeError):  # it may still run on each number, as x[k] does
            if Term in (type(value(low)), type(value(high))):
                raise
            evaluation.doubt = doubt
            return compute(function, low, high)
        finally:
            self._bound.pop(own, None)
        return enclosing(node(name, own, body, self.term(value(low)), self.term(value(high))))

    def _clauses(self, clauses: Clauses) -> Clauses:
        return with_sides(clauses, self.term)

    def decide(self, clauses: Clauses) -> bool:
        """A condition that was met before keeps its answer."""
        condition, taken = self._clauses(clauses), self.path.branches
        inside = [own for own in self._bound for side in sides(condition) if own in as_term(side).parts()]
        if inside:
            if len(answers := self._bound[inside[-1]]) > _MOST_INNER_BRANCHES:
                raise Undecided(TOO_MANY)
            return answers.setdefault(condition, True)
        if condition not in dict(taken):
            taken.append(
                self._script[len(taken)] if len(taken) < len(self._script) else Branch(condition, True)
            )
        if condition not in dict(taken) or len(taken) > _MOST_BRANCHES:
            raise Undecided(TOO_MANY if len(taken) > _MOST_BRANCHES else _FICKLE)
        return dict(taken)[condition]

    def text(self) -> str:
        """No two are alike, so that a cache never returns the value of one symbol for another."""
        text = f"<symbol {next(_numbers)}>"
        frames = traceback.walk_stack(inspect.currentframe())
        callers = (frame.f_globals.get("__name__", "") for frame, _ in frames)
        if not any(name.partition(".")[0] in _ONLY_MESSAGES for name in itertools.islice(callers, 4)):
            self._texts.append(text)
        return text

    def _follow(self, run: Callable[[], Clauses], printed: io.StringIO) -> None:
        """A path that comes to an error has no result."""
        try:
            self.path.result = self._clauses(run())
        except Unmet:
            self.path.unmet = True
        except Undecided:
            raise
        except (Exception, SystemExit) as error:
            printed.write(repr(error))
            self.path.refused = isinstance(error, BadInput | ZeroDivisionError)
        self.path.floats = current.get().floats
        if doubt := current.get().doubt:
            raise Undecided(doubt)
        if not all(text in printed.getvalue() for text in self._texts):
            raise Undecided(_TEXT)
        if len(self.path.branches) < len(self._script):
            raise Undecided(_FICKLE)

    def catches(self, run: Callable[[], Clauses], site: object) -> bool:
        """Whether the claim goes on after an error at a site."""
        self._failing, ended = site, list[Exception]()

        def watched() -> Clauses:
            try:
                return run()
            except Exception as error:
                ended.append(error)
                raise

        with contextlib.suppress(Undecided):
            self.follow(watched)
        return not any(isinstance(error, ZeroDivisionError | NoValue | Unmet) for error in ended)

    def follow(self, run: Callable[[], Clauses]) -> Path:
        evaluation, printed = Evaluation(PRECISIONS[0], math.inf, tracer=self), io.StringIO()
        with _LOCK, contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
            evaluation.run(self._follow, run, printed)
        return self.path


def paths_of(run: Callable[[], Clauses], constants: Constants) -> Iterator[Path]:
    """With the true branches first. It raises Undecided if one cannot be followed.

    Where a claim would catch the error of an operation, its formula says that there is no such error.
    """
    sources, scripts = Sources(), [list[Branch]()]
    for _ in range(_MOST_PATHS):
        path = (writer := Writer(sources, constants, script := scripts.pop())).follow(run)
        for site, terms in writer.sites.items():
            if Writer(sources, constants, path.branches).catches(run, site):
                path.guarded += terms
        yield path
        taken = path.branches
        scripts += [[*taken[:i], Branch(taken[i].condition, False)] for i in range(len(script), len(taken))]
        if not scripts:
            return
    raise Undecided(TOO_MANY)
