"""The best constant of a claim, with a verdict on each side of it.

Each case needs some value of the constant, and the best is the safest of those needs. A search at a slightly
safer value than the record either finds a case that needs more, or supports that value.
"""

import math
from dataclasses import dataclass, replace
from random import Random
from typing import Any

from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import Rational
from cvartheory.arithmetic.rationals import Json, show, to_json
from cvartheory.claims.definition import Definition
from cvartheory.claims.family import Family
from cvartheory.claims.fields import Whole
from cvartheory.claims.outcome import LONGEST_NUMBER, Status
from cvartheory.search.explore import Effort, Search, explore
from cvartheory.verdicts.conclusion import Conclusion, conclude
from cvartheory.verdicts.constants import values
from cvartheory.verdicts.constants.axes import endless_axes, plain_axis
from cvartheory.verdicts.constants.dial import Dial, Turn, fails, turns_of
from cvartheory.verdicts.constants.growth import Growth, growth_of, leans_on
from cvartheory.verdicts.constants.needs import Needs
from cvartheory.verdicts.short_proof import short_attempt
from cvartheory.verdicts.variant import Variant, can_be_proved, concluded, variant_of

_ROUNDS, _SAMPLE, _AXES = 6, 60, 3
_FAR = 10**30  # where the search of an integer ends, in a claim that is one formula
_WIDER = (1e-4, 1e-3, 1e-2, 1e-1)  # margins at which a proof may be easier


@dataclass(frozen=True, kw_only=True, repr=False)
class Constant:
    """The fields are those of the public `BestConstant`."""

    id: str
    name: str
    value: float | None = None
    reason: str
    monotone: bool | None = None
    safer_is: str = ""
    bolder: Variant | None = None
    safer: Variant | None = None
    proved: Variant | None = None
    tightest: Json | None = None
    growth: Growth | None = None


def _widened(claim: Definition) -> Family | None:
    """A claim that does not count with its integers can be tried at any size."""
    family = claim.family
    if family is None or not family.bounds() or not family.endless() or claim.formula().missing:
        return family
    wholes = {name: field for name, field in family.fields.items() if isinstance(field, Whole)}
    return family.extended(
        **{name: replace(one, high=_FAR) for name, one in wholes.items() if not one.strict}
    )


def _sample(search: Search, rng: Random) -> list[Any]:
    """The cases nearest to failing, the best of some niches, and some others."""
    decided = sorted(search.decided, key=lambda one: -one.score)
    some = [rng.sample(cases, min(len(cases), _SAMPLE // 2)) for cases in (search.leaders, decided)]
    return [one.inputs for one in [*decided[:5], *some[0], *some[1]]]


class Hunt:
    """`result` is always the most that can be said so far, since the time may run out."""

    def __init__(self, id: str, dial: Dial, effort: Effort, seed: int, against: str | None) -> None:
        self.dial, self.effort, self.seed, self.rng = dial, effort, seed, Random(seed)
        self.claim, self.against = dial.at(dial.start), against
        family = self.claim.family
        if against and not family:
            raise BadInput("against needs a claim over a family from ct.cases")
        self.axis = plain_axis(family, against) if family else None
        self.accuracy = values.NUMBERS if family and family.bounds() else values.LAWS
        self.needs = Needs(dial, 1, family)
        self.conclusion: Conclusion | None = None  # at the safer value
        self.search = Search(self.claim, effort, thorough=True)
        self.result = Constant(id=id, name=dial.name, reason="The time ran out.")

    def _say(self, **found: Any) -> None:
        self.result = replace(self.result, **found)

    @property
    def _number(self) -> float:
        assert self.needs.record is not None
        return self.needs.number(self.needs.record.score)

    def _beside(self, side: int, margin: float | None = None) -> Rational:
        """1 is the safer side."""
        return values.beside(self._number, side * self.needs.direction, margin or self.accuracy.margin)

    def _is_monotone(self, turns: list[Turn]) -> bool:
        if other := next((turn for turn in turns if turn.direction != turns[0].direction), None):
            both = f"{turns[0].words(self.dial)}, but {other.words(self.dial)}"
            reason = f"The claim is not monotone in {self.dial.name}, so it has no best value: {both}."
            self.result = Constant(id=self.result.id, name=self.dial.name, reason=reason, monotone=False)
        return other is None

    def _absorb(self) -> None:
        """Raise the record with the cases of the last search."""
        needs, search = self.needs, self.search
        ranked = sorted(
            search.decided + search.outcomes(Status.DOUBTED), key=lambda one: (not fails(one), -one.score)
        )
        failing = [one for one in ranked if fails(one)]
        for one in [*ranked[:30], *search.leaders, *self.rng.sample(failing, min(len(failing), 300))]:
            needs.above(one.inputs, needs.record.score if needs.record else -math.inf)
        if (family := needs.family) and needs.record:
            for name, field in family.fields.items():
                far = (
                    (10**power for power in range(6, 31, 3))
                    if isinstance(field, Whole) and field.high == _FAR
                    else ()
                )
                for size in far:
                    needs.above(needs.record.inputs | {name: size}, needs.record.score)
        for _ in range(3 if needs.record else 0):
            assert needs.record is not None
            before = needs.record.score
            if (
                not needs.raised(needs.record, 300, self.rng, keep=lambda _: True).score
                > before + self.accuracy.margin / 10
            ):
                break

    def _far_growth(self) -> Growth | None:
        """The curve on an endless axis on which the tightest case lies far out, and one that grows if any."""
        if self.needs.family is None:
            return None
        axes = [axis for axis in endless_axes(self.search) if leans_on(self.needs, self.search, axis)]
        found = None
        for axis in sorted(axes, key=lambda axis: not self._was_asked(axis.name))[:_AXES]:
            growth = growth_of(self.needs, self.search, axis, self.rng)
            if growth.unbounded:
                return growth
            found = found or (growth if growth.limit is not None else None)
        return found

    def _was_asked(self, name: str) -> bool:
        asked = self.axis.name if self.axis and self.against else None
        return asked is not None and (name == asked or f"of {asked} from" in name)

    def _plotted(self, far: Growth | None) -> Growth | None:
        if self.axis is None or (far and (not self.against or self._was_asked(far.against))):
            return far
        return growth_of(self.needs, self.search, self.axis, self.rng)

    def _bolder(self) -> Variant | None:
        assert self.needs.record is not None
        number = self._beside(-1) if math.isfinite(self._number) else self.dial.start
        search = Search(self.dial.at(number), self.effort, thorough=True)
        inputs = self.needs.record.inputs
        search.record(search.name(inputs), self.dial.outcome(inputs, number))
        conclusion = conclude(search, self.seed)
        if conclusion.verdict == "supported":  # by that one case
            return None
        return variant_of(self.dial.words(number), conclusion, float(number))

    def _tried(self, number: Rational, round: int) -> Variant | None:
        """A fresh search at a safer value. None if that finds a case that needs more."""
        self.search = explore(self.dial.at(number), self.effort, self.seed + round, thorough=True)
        self.conclusion = None if self.search.violated else concluded(self.search, self.seed)
        if self.conclusion is None or self.search.violated:
            return None
        return variant_of(self.dial.words(number), self.conclusion, float(number))

    def _proof(self, safer: Variant) -> Variant | None:
        """At the boldest of a few values where a short attempt succeeds."""
        if not can_be_proved(self.claim) or safer.verdict == "inconclusive":
            return None
        best = values.tidy(self._number, self.accuracy)
        numbers = [best] if best.height_bits() <= 10 else []
        if safer.verdict != "proved":
            numbers += [self._beside(1, margin) for margin in _WIDER if margin > self.accuracy.margin]
        for number in dict.fromkeys(numbers):
            if (attempt := short_attempt(self.dial.at(number))).certificate:
                return Variant(
                    self.dial.words(number), "proved", attempt.reason, attempt.certificate, float(number)
                )
        return safer if safer.verdict == "proved" else None

    def _no_value(self, far: Growth | None) -> None:
        name, tends_to_0 = self.dial.name, self.needs.tends_to_0
        if far and far.unbounded:
            which, moves = (" but 0", "falls") if tends_to_0 else ("", "grows")
            reason = (
                f"It seems that no constant{which} will do: the {name} that a case needs {moves} like {far.order}. "
                "That is a fit to the cases that were tried, and no proof."
            )
        else:
            case = show(self.result.tightest, LONGEST_NUMBER)
            reason = f"No constant will do among those that were tried: the claim fails with each at {case}."
        self._say(reason=reason, value=0.0 if tends_to_0 else None, growth=far)

    def _with_value(self, far: Growth | None, safer: Variant | None) -> None:
        best = values.tidy(self._number, self.accuracy)
        reason = f"{self.dial.words(best)} is the safest value that any case was seen to need."
        if safer is None:
            reason += " Each new search still found a case that needs more, so the best value may be well beyond it."
        elif (
            far
            and far.limit is not None
            and abs(far.limit - self._number) > self.accuracy.margin * abs(self._number)
        ):
            reason += f" That need still moves with {far.against} at the end of the search, toward about {far.limit:.5g}."
        self._say(value=float(best), reason=reason, safer=safer)

    def _rounds(self) -> tuple[Growth | None, Variant | None]:
        """A curve that was drawn on the way, and the verdict on a safer value if one stood."""
        safer, far, height = None, None, -math.inf
        for round in range(1, _ROUNDS + 1):
            self._absorb()
            assert self.needs.record is not None
            if safer is None or self.needs.record.score > height:
                far = self._far_growth()
            self._say(tightest=to_json(self.needs.record.inputs))
            if self.needs.record.score == math.inf or (far and far.unbounded):
                return far, None
            self._say(growth=self._plotted(far) if safer else far)
            if safer and self.needs.record.score <= height:
                return far, safer
            self._with_value(far, None)
            if round < _ROUNDS:
                number = self._beside(1)
                safer, height = self._tried(number, round), self.needs.height(number)
        return far, None

    def run(self, first: Search | None = None) -> None:
        """`first` is a search at the printed value, if there has been one."""
        self.search = search = first or explore(self.claim, self.effort, self.seed, thorough=True)
        if search.error:
            raise BadInput(search.error)
        if not search.decided and not search.outcomes(Status.DOUBTED):
            self._say(reason=f"No case could be decided with {self.dial.words(self.dial.start)}.")
            return
        cases = _sample(search, self.rng)
        if not (turns := turns_of(self.dial, cases)):
            verdict = "fails" if search.violated else "holds"
            self._say(reason=f"The claim {verdict} with each value of {self.dial.name} that was tried.")
            return
        if not self._is_monotone(turns):
            return
        self.needs = Needs(self.dial, turns[0].direction, _widened(self.claim))
        self._say(monotone=True, safer_is="larger" if turns[0].direction > 0 else "smaller")
        for turn in turns:
            self.needs.above(turn.inputs, self.needs.record.score if self.needs.record else -math.inf)
        if self.needs.record is None:
            self._say(reason=f"No case could be decided near the value of {self.dial.name} that it needs.")
            return

        far, safer = self._rounds()
        tightest = self.needs.record.inputs
        if not self._is_monotone([turns[0], *turns_of(self.dial, [tightest], printed_sign_only=True)]):
            return
        self._say(tightest=to_json(tightest))
        if self.needs.record.score == math.inf or (far and far.unbounded):
            self._no_value(far)
            self._say(bolder=self._bolder())
            self._say(growth=self._plotted(far))
            return
        self._with_value(far, safer)
        self._say(bolder=self._bolder())
        self._say(proved=self._proof(safer) if safer else None)
