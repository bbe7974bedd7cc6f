"""The check of a proof, and of a counterexample."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType

from .boxes import Side
from .goals import Task, clear
from .numbers import PRECISIONS, Rational
from .printing import printed
from .rules import RULES
from .rules.openings import OPENINGS, with_constants
from .statement import Part, Statement, validate
from .terms import node
from .work import Undecided, expect, precision

# A step may come from a file, and so be malformed in any way.
FAILURES = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError, RecursionError)
Lemmas = Mapping[str, "Theorem"]
_NONE: Lemmas = MappingProxyType({})


@dataclass(frozen=True, init=False, repr=False)
class Theorem:
    """A statement that `check` has seen proved, and the goals of its proof, which later proofs may `use`."""

    statement: Statement
    tasks: tuple[Task, ...]

    def __new__(cls, *_: object, **__: object) -> "Theorem":
        raise TypeError("only check(statement, steps) makes a theorem")

    def __repr__(self) -> str:
        return printed(self.statement)


def _left_by(step: Sequence[str], open_: Part | Task, lemmas: Lemmas) -> Iterable[Part | Task]:
    name, *settings = map(str, step)
    if isinstance(open_, Part):
        return OPENINGS[name](open_, *settings)  # type: ignore[operator]
    if name == "use":  # it gives the key of a lemma, and the place of one of its goals
        expect(type(lemma := lemmas[settings[0]]) is Theorem)
        return RULES[name](*open_, lemma.tasks[int(settings[1])], *settings[2:])
    return RULES[name](*open_, *settings)


def check(statement: Statement, steps: Iterable[Sequence[str]], lemmas: Lemmas = _NONE) -> Theorem:
    """Each step is taken on the first thing that is open, and what it leaves comes next.

    It raises Undecided unless the steps prove the statement, and BadInput if that is malformed.
    """
    parts = (part._replace(variables=MappingProxyType(dict(part.variables))) for part in statement.parts)
    statement = Statement(tuple(part._replace(hypotheses=tuple(part.hypotheses)) for part in parts))
    validate(statement)
    waiting: list[Iterator[Part | Task]] = [iter(statement.parts)]
    remaining, tasks, number, step = iter(steps), list[Task](), 0, None
    try:
        with precision(PRECISIONS[0]):
            while waiting:
                if (open_ := next(waiting[-1], None)) is None:
                    waiting.pop()
                    continue
                number, step = number + 1, next(remaining, None)
                if step is None:
                    raise Undecided("the steps end before the proof does")
                left = _left_by(step, open_, lemmas)
                if step[0] == "goals":
                    tasks += (left := [*left])  # type: ignore[arg-type]
                waiting.append(iter(left))
    except FAILURES as error:
        why = str(error) if isinstance(error, Undecided) else "it is malformed"
        raise Undecided(why if step is None else f"step {number}, {step!r:.80}, fails: {why}") from None
    if next(remaining, None) is not None:
        raise Undecided("the steps go on after the proof is complete")
    theorem = object.__new__(Theorem)
    vars(theorem).update(statement=statement, tasks=tuple(tasks))
    return theorem


def is_counterexample(part: Part, case: Mapping[str, Rational]) -> bool:
    """Whether the hypotheses are seen to hold at a point, and the conclusion to fail.

    That must be so for all values of the variables that the case leaves out.
    """
    validate(Statement((part,)))
    if part.lists:
        raise Undecided("the kernel has no rule for a list of any length, and `cvartheory check` has")
    if not all(name in part.variables and part.variables[name].has(x) for name, x in case.items()):
        return False
    point = {**part.variables, **{name: Side(x, x, whole=x.q == 1) for name, x in case.items()}}
    fails = node("if", part.conclusion, node("false"), node("true"))
    opposite = Part(point, (), node("and", *part.hypotheses, fails))
    try:
        with precision(PRECISIONS[-1]):
            box, goals, _ = with_constants(opposite, tuple(point.keys() - case.keys()))
            return all(clear(goal, box) for goal in goals)
    except FAILURES as error:
        raise Undecided(str(error) if isinstance(error, Undecided) else "it is malformed") from None
