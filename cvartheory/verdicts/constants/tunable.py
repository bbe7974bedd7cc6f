"""A claim whose constant can be set, and the way in which the claim becomes safer."""

import inspect
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from cvartheory.arithmetic.enclosure import Enclosure, rational
from cvartheory.arithmetic.rationals import Values, longest, rounded, show, to_json
from cvartheory.claims.amending import default_of, with_constant
from cvartheory.claims.case import Case
from cvartheory.claims.claim import definition_of
from cvartheory.claims.definition import Definition
from cvartheory.claims.family import Family
from cvartheory.claims.fields import Field
from cvartheory.claims.outcome import LONGEST_NUMBER, Outcome, Status, evaluate, settle
from cvartheory.claims.reals import field_for
from cvartheory.claims.text_claim import Macros, stored_claim, with_names
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.numbers import Rational
from cvartheory.prover.eventually import Edge, holds_near
from cvartheory.search.record import AFFORDABLE
from cvartheory.workers.limits import OverLimit, limit

_OPERATIONS = 300_000  # for one case at one value. A claim may count up to its constant.
_CHEAP = 300
_NEAR = [1, 1.2, 1.5, 2, 3, 4, 6, 10, 20, 100, 1e3, 1e6, 1e12]
_FACTORS = sorted({*_NEAR, *(1 / factor for factor in _NEAR)})
_IN_THE_LIMIT = {True: Status.HOLDS, False: Status.VIOLATED, None: Status.UNDECIDED}


@dataclass(frozen=True)
class Tunable:
    """`at` gives the claim with a value for its constant. `start` is the printed value, or else 1.

    `family` has the cases of all the values, since a hypothesis may speak of the constant.
    """

    id: str
    name: str
    at: Callable[[Rational], Definition]
    start: Rational
    family: Family | None
    whole: Definition | None = None  # with the constant as one more input, which is quicker than `at`
    work: list[int] = field(default_factory=list)  # the operations that each case took
    pinned: Values = field(default_factory=dict)  # inputs that every case is given
    edge: Edge | None = None  # toward which an input goes, so that a case stands for its limit

    def affordable(self, steps: int) -> int:
        """Fewer steps for a claim that takes many operations."""
        recent = self.work[-50:]
        return max(round(steps * min(1, _CHEAP * len(recent) / (sum(recent) + 1))), 5) if recent else steps

    def outcome(self, inputs: Any, number: Rational) -> Outcome:
        case = inputs | self.pinned if self.pinned else inputs
        claim, case = (self.whole, case | {self.name: number}) if self.whole else (self.at(number), case)
        if claim.family and claim.family.problem(case):
            return Outcome(inputs, Status.SKIPPED)
        with limit(operations=_OPERATIONS) as allowed:
            if self.edge:
                outcome = Outcome(case, _IN_THE_LIMIT[holds_near(claim, self.edge, case)])
            elif (outcome := evaluate(claim, case)).status in (Status.TIED, Status.UNDECIDED):
                outcome = settle(claim, case, AFFORDABLE, tie_bits=3 * longest(case))
        self.work.append(allowed.done)
        if allowed.late:
            raise OverLimit
        return Outcome(inputs, Status.UNDECIDED) if allowed.reached else replace(outcome, inputs=inputs)

    def words(self, number: Rational) -> str:
        is_short = number.height_bits() < 8
        return f"{self.name} = {show(str(number)) if is_short else format(float(number), '.10g')}"


def tunable_of(claim: Definition, name: str) -> Tunable:
    if claim.over is None or claim.exists:
        raise BadInput(f"{claim.id} is no bound on single cases, so it has no best constant")
    printed: Any = default_of(claim.function, name)
    if printed is inspect.Parameter.empty:
        printed = 1
    try:
        start = rational(printed)
        start = rounded(float(Enclosure(printed)), 12) if start is None else start
    except (TypeError, ValueError, OverflowError):
        raise BadInput(f"the default of {name} must be a finite number, got {printed!r:.40}") from None
    return Tunable(claim.id, name, partial(with_constant, claim, name), start, claim.family)


def tunable_text(
    inequality: str, constant: str, given: Iterable[str], integers: Iterable[str], macros: Macros
) -> Tunable:
    """The number goes into the source of the text, so that a certificate stands on its own."""
    claim, spellings = with_names([constant], inequality, given, integers, macros)
    whole, name = definition_of(claim), spellings[constant]
    assert whole.text is not None and whole.family is not None
    source, variables = whole.text.source, whole.text.part.variables
    reals = [one for one, side in variables.items() if not side.whole]
    if name in variables and name not in reals:
        raise BadInput(f"the constant {name} is a real number, so leave it out of the integers")
    if name not in variables:
        raise BadInput(f"the constant must be one of {', '.join(reals) or 'its names'}; got {name!r:.40}")

    def at(number: Rational) -> Definition:
        return definition_of(stored_claim(source | {"values": {name: str(number)}}))

    others: dict[str, Field] = {}
    for input, bounds in (whole.family.bounds() or {}).items():
        if input != name:
            others[input] = field_for(bounds, tuple(others))
    return Tunable(inequality, name, at, Rational(1), Family(Case, others), whole)


def fails(outcome: Outcome) -> bool | None:
    """None if that is not known. A violation that rests on a float counts here, but gets no certificate."""
    if outcome.status == Status.DOUBTED:
        return outcome.score > 1e-9 or not outcome.floats
    return None if outcome.status in (Status.UNDECIDED, Status.ERROR) else outcome.status == Status.VIOLATED


class Flip(NamedTuple):
    """A case that holds at one value and fails at another."""

    inputs: Any
    holding: Rational
    failing: Rational

    @property
    def direction(self) -> int:
        """1 if the larger value is the safer, and else -1."""
        return 1 if self.holding > self.failing else -1

    def words(self, tunable: Tunable) -> str:
        case = show(to_json(self.inputs), LONGEST_NUMBER)
        holding, failing = map(tunable.words, (self.holding, self.failing))
        return f"at {case} it holds with {holding} and fails with {failing}"


def _flips(tunable: Tunable, inputs: Any, ladder: list[Rational]) -> list[Flip]:
    outcomes = [(number, tunable.outcome(inputs, number)) for number in ladder]
    known = [(number, fails(one)) for number, one in outcomes if fails(one) is not None]
    runs = [(failed, [number for number, _ in run]) for failed, run in groupby(known, key=lambda k: k[1])]
    return [
        Flip(inputs, after[0], before[-1]) if failed else Flip(inputs, before[-1], after[0])
        for (failed, before), (_, after) in pairwise(runs)
    ]


def flips_of(tunable: Tunable, cases: Sequence[Any], printed_sign_only: bool = False) -> list[Flip]:
    """Where the cases change their verdict. The other sign is tried only if none does on the printed one."""
    start = tunable.start or Rational(1)
    near = [start * rounded(float(factor), 3) for factor in _FACTORS]
    far = [start * Rational(10) ** power for power in (-200, -60, -24, 24, 60, 200)]
    both_signs = [*near, Rational(0), *(-number for number in near)]
    for ladder in [near] if printed_sign_only else [near, [start, *far], both_signs]:
        flips = []
        for number, inputs in enumerate(cases):
            flips += _flips(tunable, inputs, sorted(ladder))
            if flips and number > 3 * tunable.affordable(len(cases)):
                break
        if flips:
            return flips
    return []
