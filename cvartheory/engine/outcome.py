"""One claim on one case."""

import enum
import math
import traceback
import warnings
from dataclasses import dataclass
from typing import Any

from hypothesis.errors import HypothesisDeprecationWarning, UnsatisfiedAssumption

from cvartheory.arithmetic.comparison import Comparison, Relation
from cvartheory.arithmetic.enclosure import Undecided, escaped
from cvartheory.arithmetic.rationals import show, to_json
from cvartheory.engine import foreign
from cvartheory.engine.claim import Claim, Unmet
from cvartheory.engine.evidence import Sides
from cvartheory.engine.family import Family

_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}


class Status(enum.IntEnum):
    """From the least to the most worrying."""

    SKIPPED = enum.auto()
    HOLDS = enum.auto()
    TIED = enum.auto()
    UNDECIDED = enum.auto()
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

    def sides(self, digits: int = 6) -> Sides:
        """The case for display, with enough digits to tell apart the sides of a violation."""
        assert self.relation is not None
        left, symbol, right = self.relation
        texts = [side._rounded(digits) for side in (left, right)]
        if self.status == Status.VIOLATED and texts[0] == texts[1]:
            texts = [side._ends(30)[0] for side in (left, right)]
        ratio = self.relation.log_ratio()
        return Sides(to_json(self.inputs), texts[0], symbol, texts[1], ratio and ratio / math.log(10))


def _status(relation: Relation) -> Status:
    holds = relation.holds()
    if holds is None:
        return Status.TIED if "=" in relation.symbol and relation.tied() else Status.UNDECIDED
    return Status.HOLDS if holds else Status.VIOLATED


def failure(claim: Claim, error: BaseException | str, case: Any) -> str:
    """What went wrong, with the file and line of the claim's own code, and the case."""
    code = getattr(claim._function, "__code__", None)
    file, line = (code.co_filename, code.co_firstlineno) if code else ("<unknown file>", 0)
    if isinstance(error, BaseException):
        own = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
        line, error = (own[-1].lineno if own else line), f"{type(error).__name__}: {error}"
    return f"{file}:{line}: {error}" + ("" if case is None else f", on the case {show(to_json(case))}")


def evaluate(claim: Claim, inputs: Any, rigorous: bool = False) -> Outcome:
    """Compare the two sides. Only a rigorous evaluation proves anything."""
    token = escaped.set([] if rigorous else None)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", HypothesisDeprecationWarning)  # its `assume`, outside its tests
            if isinstance(claim.over, Family):
                case = claim.over._kind(inputs, rigorous)
                if not all(condition(case) for condition in claim.over._conditions):
                    raise Unmet("the case does not pass the filter of the claim's cases")
            else:
                case = foreign.decode(inputs, rigorous)
            result = claim(case)
    except (Unmet, UnsatisfiedAssumption):
        return Outcome(inputs, Status.SKIPPED, message="the case does not meet the claim's assumptions")
    except Undecided as error:
        return Outcome(inputs, Status.UNDECIDED, message=str(error))
    except (Exception, SystemExit) as error:
        return Outcome(inputs, Status.ERROR, message=failure(claim, error, inputs))
    finally:
        escaped.reset(token)
    if not isinstance(result, Comparison):
        problem = f"the claim returned {type(result).__name__}, not a comparison such as `case.kinf >= 0`"
        return Outcome(inputs, Status.ERROR, message=failure(claim, problem, inputs))

    relations = result._relations
    if claim._exists:  # a witness is a counterexample to the opposite
        relations = tuple(r._replace(symbol=_OPPOSITE[r.symbol]) for r in relations)
    judged = [(_status(relation), relation.score(), relation) for relation in relations]
    status = max(status for status, _, _ in judged)
    _, score, relation = max(judged, key=lambda j: (j[0] == Status.VIOLATED, j[2].symbol != "==", j[1]))
    return Outcome(inputs, status, relation, score, "the two sides overlap" * (status == Status.UNDECIDED))
