"""One claim on one case."""

import enum
import math
import re
import traceback
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.arithmetic.clauses import Clause, Clauses, negation, sides
from cvartheory.arithmetic.floats import Value, advice, face, floats_in, wide
from cvartheory.arithmetic.operations import subtract
from cvartheory.arithmetic.rationals import show, to_json
from cvartheory.arithmetic.relation import Relation, middle, text
from cvartheory.arithmetic.tracer import STALE
from cvartheory.claims import foreign, running
from cvartheory.claims.definition import Definition
from cvartheory.formulas.ties import Origins
from cvartheory.formulas.values import Unmet
from cvartheory.interface.errors import BadType
from cvartheory.kernel.numbers import PRECISIONS, Ball, Plain
from cvartheory.kernel.terms import Term
from cvartheory.kernel.work import Undecided

UNDEFINED = "a side has no value, as 0·∞ and ∞ − ∞ have none"
_OUR_FUNCTIONS = "; an enclosure works with arithmetic and ct's functions, such as ct.exp"
_NUMPY_REFUSES = re.compile(r"dtype\('O'\)|not supported for the input types|object arrays are not supported")
_ONLY_FLOATS = (
    "a routine of NumPy or SciPy that takes only floats, such as det, solve or eigvalsh, was given "
    "enclosures; use ct.Matrix, ct.det and ct.inverse, or write it out with arithmetic and ct's functions"
)
_SEEM_EQUAL = "the two sides of a strict inequality agree to over 1,000 digits at {}, and seem to be equal"
LONGEST_NUMBER = 24  # in characters. A message rounds a longer one.
_FRACTION = re.compile(r"(?<![\w./])-?[0-9]{1,4000}(/[1-9][0-9]{0,3999})?(?![\w/]|\.[0-9])")


class Status(enum.IntEnum):
    """From the least to the most worrying."""

    SKIPPED = enum.auto()
    HOLDS = enum.auto()
    TIED = enum.auto()
    UNDECIDED = enum.auto()
    DOUBTED = enum.auto()  # violated only if a float has no error, or if a tie is an equality
    VIOLATED = enum.auto()
    ERROR = enum.auto()


@dataclass(frozen=True)
class Sides:
    """A case with its two sides. The ratio is the smaller side, as claimed, over the larger.

    `difference` is the left side minus the right. It is given where their digits would not show a violation.
    """

    case: Any
    left: str
    relation: str
    right: str
    log10_ratio: float | None
    difference: str | None = None

    @property
    def gap(self) -> str:
        return "" if self.difference is None else f" (left − right = {self.difference})"


@dataclass(frozen=True)
class Outcome:
    """`inputs` are a family's values, or the encoded value of another strategy."""

    inputs: Any
    status: Status
    relation: Relation | None = None
    score: float = -math.inf
    message: str = ""
    floats: frozenset[str] = frozenset()  # of unknown origin, on which the outcome rests
    digits: int | None = None  # to which the sides of its ties agree
    difference: Plain | None = None  # the left side minus the right, where only a closer look could tell
    blind: bool = False  # a closer look could not see all the terms of a tie

    @property
    def final(self) -> bool:
        """Whether a higher precision would leave it as it is."""
        return self.status not in (Status.TIED, Status.UNDECIDED, Status.DOUBTED)

    def sides(self, digits: int = 6) -> Sides:
        """The case for display, with the difference of its sides where their digits hide a violation."""
        assert self.relation is not None
        left, symbol, right = self.relation
        left_text, right_text = _shown(left, digits), _shown(right, digits)
        difference = self.difference
        alike = left_text == right_text and type(face(left)) is not float
        if self.status == Status.VIOLATED and alike and difference is None:
            difference = Evaluation(PRECISIONS[-1]).run(rounding, subtract, face(left), face(right))
        ratio = self.relation.log_ratio()
        return Sides(
            case=to_json(self.inputs),
            left=left_text,
            relation=symbol,
            right=right_text,
            log10_ratio=ratio and ratio / math.log(10),
            difference=None if difference is None else _shown(difference, digits),
        )


def _shown(value: Value, digits: int) -> str:
    """A ball that is too wide to have a first digit or two shows as an interval."""
    ball = face(value)
    if isinstance(ball, Ball) and not ball.is_exact() and ball.rel_accuracy_bits() < 10:
        return text(ball, 3)
    return middle(value, digits)


class _Judged(NamedTuple):
    status: Status
    score: float
    relation: Relation


def _status(relation: Relation, evaluation: Evaluation) -> Status:
    holds = relation.holds()
    if holds is None:
        if relation.presumed() is False:
            return Status.DOUBTED
        return Status.TIED if "=" in relation.symbol and relation.tied() else Status.UNDECIDED
    if holds:
        return Status.HOLDS
    return Status.VIOLATED if relation.holds(wide) is False and not evaluation.doubt else Status.DOUBTED


def _briefly(message: object) -> str:
    """With each long integer or fraction rounded, since an error may quote the numbers that caused it."""
    return _FRACTION.sub(
        lambda number: show(number[0], LONGEST_NUMBER) if len(number[0]) > LONGEST_NUMBER else number[0],
        str(message),
    )


def _advised(error: BaseException) -> str:
    """NumPy holds enclosures as objects, and its compiled routines refuse those in words of their own."""
    if isinstance(error, TypeError | ValueError) and _NUMPY_REFUSES.search(str(error)):
        return _ONLY_FLOATS
    hint = _OUR_FUNCTIONS if type(error) is TypeError and "Enclosure" in str(error) else ""
    return f"{type(error).__name__}: {error}{hint}"


def failure(claim: Definition, error: BaseException | str, case: object) -> str:
    """What went wrong, with the file and line of the claim's own code, and the case."""
    shown = show(to_json(case), LONGEST_NUMBER)
    if claim.text:
        where = f" at {shown}; a hypothesis can leave that case out" if case else ""
        return _briefly(error) + where
    code = getattr(running.unbound(claim.function), "__code__", None)
    file, line = (code.co_filename, code.co_firstlineno) if code else ("<unknown file>", 0)
    if isinstance(error, BaseException):
        own = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
        if own:
            line = own[-1].lineno
        error = _advised(error)
    return f"{file}:{line}: {_briefly(error)}" + ("" if case is None else f", on the case {shown}")


def compare(claim: Definition, inputs: Any) -> Clauses:
    """A witness is a counterexample to the opposite."""
    if family := claim.family:
        result = family.run(claim.function, inputs)
    else:
        result = running.run(claim.function, foreign.decode(inputs))
    if Term in map(type, sides(result)):
        raise BadType(STALE)
    return negation(result) if claim.exists else result


def _interest(judged: _Judged) -> tuple[Status, bool, float]:
    """The relation to show is a failing one, or else the inequality that comes nearest to failing."""
    return max(judged.status, Status.UNDECIDED), judged.relation.symbol != "==", judged.score


def _message(shown: _Judged, inputs: object, evaluation: Evaluation, floats: frozenset[str]) -> str:
    relation = shown.relation
    if shown.status == Status.UNDECIDED:
        undefined = any(type(side) is Ball and side.is_nan() for side in relation.ordered())
        return UNDEFINED if undefined else "the two sides overlap"
    if shown.status == Status.DOUBTED and not evaluation.doubt:
        if relation.holds() is False:
            return advice(floats)
        return _SEEM_EQUAL.format(show(to_json(inputs), LONGEST_NUMBER))
    return evaluation.doubt


def _best_of(clause: Clause, evaluation: Evaluation) -> _Judged:
    """A clause needs just one of its relations, so it counts by the best."""
    judged = [_Judged(_status(relation, evaluation), relation.score(), relation) for relation in clause]
    return min(judged, key=lambda one: (one.status, one.score))


def _judged(clauses: Clauses, inputs: object, evaluation: Evaluation) -> Outcome:
    judged = [_best_of(clause, evaluation) for clause in clauses]
    status, shown = max(one.status for one in judged), max(judged, key=_interest)
    worst = next(one for one in (shown, *judged) if one.status == status)
    floats = evaluation.floats | floats_in(*sides(clauses))
    message = _message(worst, inputs, evaluation, floats)
    digits = difference = None
    if status == Status.TIED:
        digits = min(one.relation.digits() for one in judged if one.status == status)
    if status == Status.VIOLATED and shown.relation.by_enclosures() is None:
        difference = evaluation.tracer.difference(face(shown.relation.left), face(shown.relation.right))
    return Outcome(
        inputs,
        status,
        relation=shown.relation,
        score=shown.score,
        message=message,
        floats=floats,
        digits=digits,
        difference=difference,
    )


def _outcome(claim: Definition, inputs: object, evaluation: Evaluation) -> Outcome:
    try:
        clauses = compare(claim, inputs)
    except Unmet as unmet:
        message = _briefly(unmet) or "the case does not meet the claim's assumptions"
        return Outcome(inputs, Status.SKIPPED, message=message)
    except Undecided as error:
        return Outcome(inputs, Status.UNDECIDED, message=_briefly(error))
    except (Exception, SystemExit) as error:
        return Outcome(inputs, Status.ERROR, message=failure(claim, error, inputs))
    return _judged(clauses, inputs, evaluation)


def evaluate(claim: Definition, inputs: object) -> Outcome:
    """Compare the two sides quickly. Some quantities are floats with a margin, so this proves nothing."""
    evaluation = Evaluation()
    return evaluation.run(_outcome, claim, inputs, evaluation)


def look_closer(claim: Definition, outcome: Outcome, seconds: float = math.inf) -> Outcome:
    """Run an open case again at the highest precision, with algebra for each pair of numbers that overlap."""
    origins = Origins()
    evaluation = Evaluation(PRECISIONS[-1], seconds, tracer=origins)
    closer = evaluation.run(_outcome, claim, outcome.inputs, evaluation)
    learnt = closer.status in (Status.VIOLATED, Status.DOUBTED) or (
        closer.status not in (Status.UNDECIDED, Status.ERROR) and not evaluation.doubt
    )
    if closer.status == Status.HOLDS and closer.relation and closer.relation.by_enclosures() is None:
        closer = replace(closer, score=0.0 if closer.relation.tied() else -math.inf)
    return replace(closer if learnt else outcome, blind=origins.blind)


def settle(
    claim: Definition,
    inputs: object,
    seconds: float = math.inf,
    tie_bits: float | None = None,
    is_likely_tied: bool = False,
) -> Outcome:
    """Compare them in proven arithmetic, at a precision that rises until they part, and then by algebra.

    A quantity whose proof would take more than `seconds` stays in floats. If `tie_bits` is given, a tie is
    accepted from that precision on, and there is no algebra. A likely tie starts there.
    """
    least = min(tie_bits or 0, PRECISIONS[-1]) if is_likely_tied else 0
    for bits in (bits for bits in PRECISIONS if bits >= least):
        evaluation = Evaluation(bits, seconds)
        outcome = evaluation.run(_outcome, claim, inputs, evaluation)
        if outcome.final or (outcome.status == Status.TIED and tie_bits is not None and bits >= tie_bits):
            return outcome
    return look_closer(claim, outcome, seconds) if tie_bits is None else outcome
