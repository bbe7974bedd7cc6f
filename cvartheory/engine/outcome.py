"""One claim on one case."""

import enum
import math
import traceback
import warnings
from dataclasses import dataclass
from typing import Any

from hypothesis.errors import HypothesisDeprecationWarning, UnsatisfiedAssumption

from cvartheory.arithmetic.balls import PRECISIONS, Evaluation, Undecided
from cvartheory.arithmetic.enclosure import Comparison
from cvartheory.arithmetic.floats import advice, floats_in, wide
from cvartheory.arithmetic.rationals import show, to_json
from cvartheory.arithmetic.relation import Relation, ends, middle
from cvartheory.engine import foreign
from cvartheory.engine.claim import Claim, Unmet
from cvartheory.engine.evidence import Sides


class Status(enum.IntEnum):
    """From the least to the most worrying."""

    SKIPPED = enum.auto()
    HOLDS = enum.auto()
    TIED = enum.auto()
    UNDECIDED = enum.auto()
    DOUBTED = enum.auto()  # violated, but perhaps only through the error of a float
    VIOLATED = enum.auto()
    ERROR = enum.auto()


@dataclass(frozen=True)
class Outcome:
    """`inputs` are a family's values, or the encoded value of another strategy."""

    inputs: Any
    status: Status
    relation: Relation | None = None
    score: float = -math.inf
    message: str = ""
    floats: frozenset[str] = frozenset()  # of unknown origin, on which the outcome rests
    final: bool = False  # a higher precision would not change it

    def sides(self, digits: int = 6) -> Sides:
        """The case for display, with enough digits to tell apart the sides of a violation."""
        assert self.relation is not None
        left, symbol, right = self.relation
        texts = [middle(side, digits) for side in (left, right)]
        if self.status == Status.VIOLATED and texts[0] == texts[1]:
            texts = [ends(side, 30)[0] for side in (left, right)]
        ratio = self.relation.log_ratio()
        return Sides(to_json(self.inputs), texts[0], symbol, texts[1], ratio and ratio / math.log(10))


def _status(relation: Relation, evaluation: Evaluation) -> Status:
    holds = relation.holds()
    if holds is None:
        return Status.TIED if "=" in relation.symbol and relation.tied() else Status.UNDECIDED
    if holds:
        return Status.HOLDS
    return Status.VIOLATED if relation.holds(wide) is False and not evaluation.doubt else Status.DOUBTED


def failure(claim: Claim, error: BaseException | str, case: Any) -> str:
    """What went wrong, with the file and line of the claim's own code, and the case."""
    code = getattr(claim._function, "__code__", None)
    file, line = (code.co_filename, code.co_firstlineno) if code else ("<unknown file>", 0)
    if isinstance(error, BaseException):
        own = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
        line, error = (own[-1].lineno if own else line), f"{type(error).__name__}: {error}"
    return f"{file}:{line}: {error}" + ("" if case is None else f", on the case {show(to_json(case))}")


def compare(claim: Claim, inputs: Any) -> Any:
    if (family := claim._family) is None:
        return claim(foreign.decode(inputs))
    case = family.case(inputs)
    if not all(condition(case) for condition in family.conditions):
        raise Unmet
    return claim(case)


def _outcome(claim: Claim, inputs: Any, evaluation: Evaluation) -> Outcome:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", HypothesisDeprecationWarning)  # its `assume`, outside its tests
            result = compare(claim, inputs)
    except (Unmet, UnsatisfiedAssumption):
        return Outcome(inputs, Status.SKIPPED, message="the case does not meet the claim's assumptions")
    except Undecided as error:
        return Outcome(inputs, Status.UNDECIDED, message=str(error))
    except (Exception, SystemExit) as error:
        return Outcome(inputs, Status.ERROR, message=failure(claim, error, inputs))
    if not isinstance(result, Comparison):
        problem = f"the claim returned {type(result).__name__}, not a comparison such as `x >= 0`"
        return Outcome(inputs, Status.ERROR, message=failure(claim, problem, inputs))

    # A witness is a counterexample to the opposite. A clause counts by its best relation.
    clauses = (~result if claim._exists else result)._clauses
    judged = [
        min(((_status(r, evaluation), r.score(), r) for r in one), key=lambda j: j[:2]) for one in clauses
    ]
    status = max(status for status, _, _ in judged)
    _, score, relation = max(judged, key=lambda j: (max(j[0], Status.UNDECIDED), j[2].symbol != "==", j[1]))
    floats = evaluation.floats | floats_in(*(side for r in result._relations for side in (r.left, r.right)))
    message = "the two sides overlap" * (status == Status.UNDECIDED)
    if status == Status.DOUBTED:
        message = evaluation.doubt or advice(floats)
    # More digits would not separate the sides of an equation that is true.
    final = all(s < Status.TIED or (s == Status.TIED and r.symbol == "==") for s, _, r in judged)
    return Outcome(inputs, status, relation, score, message, floats, final or status >= Status.VIOLATED)


def evaluate(claim: Claim, inputs: Any) -> Outcome:
    """Compare the two sides quickly. Some quantities are floats with a margin, so this proves nothing."""
    evaluation = Evaluation()
    return evaluation.run(_outcome, claim, inputs, evaluation)


def settle(claim: Claim, inputs: Any, seconds: float = math.inf, tie_bits: float = math.inf) -> Outcome:
    """Compare them in proven arithmetic, at a precision that rises until they part.

    A quantity whose proof would take more than `seconds` stays in floats. A tie is accepted from `tie_bits`
    on.
    """
    for bits in PRECISIONS:
        evaluation = Evaluation(bits, seconds)
        outcome = evaluation.run(_outcome, claim, inputs, evaluation)
        accepted = outcome.status == Status.TIED and bits >= tie_bits
        if outcome.final or accepted or outcome.status in (Status.SKIPPED, Status.ERROR):
            break
    return outcome
