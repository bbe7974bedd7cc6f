"""The best constant of a claim, with a verdict on each side of it.

Each case needs some value of the constant, and the best is the safest of those needs. A search at a slightly
safer value than the record either finds a case that needs more, or supports that value.
"""

import math
from dataclasses import replace
from random import Random
from typing import Any

from cvartheory._errors import BadInput
from cvartheory.arithmetic.rationals import to_json
from cvartheory.claims.definition import Definition
from cvartheory.claims.family import Family
from cvartheory.claims.fields import Whole
from cvartheory.claims.outcome import Outcome, Status
from cvartheory.claims.written import formula
from cvartheory.kernel.numbers import Rational
from cvartheory.search.explore import explore
from cvartheory.search.record import Effort, Search
from cvartheory.verdicts.conclusion import Conclusion, conclude
from cvartheory.verdicts.constants import result as words, values
from cvartheory.verdicts.constants.beyond import Beyond
from cvartheory.verdicts.constants.curves import Curves
from cvartheory.verdicts.constants.dial import Dial, Turn, fails, turns_of
from cvartheory.verdicts.constants.growth import Growth
from cvartheory.verdicts.constants.needs import Needs
from cvartheory.verdicts.constants.result import Constant
from cvartheory.verdicts.far import edges_of
from cvartheory.verdicts.short_proof import short_attempt
from cvartheory.verdicts.variant import Variant, can_be_proved, concluded, variant_of

_ROUNDS, _SAMPLE = 5, 60
_FAR = 10**110  # where the search of an integer ends, in a claim that is one formula
_WIDER = (3e-2, 3e-3, 1e-4)  # margins at which a proof may be easier


def _widened(family: Family | None, claim: Definition) -> Family | None:
    """A claim that does not count with its integers can be tried at any size."""
    if family is None or not family.bounds() or not family.endless() or formula(claim).missing:
        return family
    wholes = {name: field for name, field in family.fields.items() if isinstance(field, Whole)}
    return family.extended(
        **{name: replace(one, high=_FAR) for name, one in wholes.items() if not one.strict}
    )


def _sample(search: Search, rng: Random) -> list[Any]:
    """The cases nearest to failing, the best of some niches, and some others."""
    decided = sorted([*search.decided, *search.outcomes(Status.DOUBTED)], key=lambda one: -one.score)
    some = [rng.sample(cases, min(len(cases), _SAMPLE // 2)) for cases in (search.leaders, decided)]
    return [one.inputs for one in [*decided[:5], *some[0], *some[1]]]


class Hunt:
    """`result` is always the most that can be said so far, since the time may run out."""

    def __init__(
        self,
        id: str,
        dial: Dial,
        effort: Effort,
        seed: int,
        against: str | None = None,
        brief: bool = False,
    ) -> None:
        self.brief = brief  # it draws a curve only where the constant grows or still moves, and more roughly
        self.dial, self.effort, self.seed, self.rng = dial, effort, seed, Random(seed)
        self.claim = dial.at(dial.start)
        family = dial.family
        self.curves = Curves(family, against, self.rng, steps=30 if brief else 100)
        self.accuracy = values.NUMBERS if family and family.bounds() is not None else values.LAWS
        self.needs = Needs(dial, 1, family)
        self.beyond = Beyond(self.needs, self.rng)
        self.search = Search(self.claim, effort, thorough=True)  # the last one
        self.conclusion: Conclusion | None = None  # of that search, if it was at a safer value that stood
        self.result = Constant(id=id, name=dial.name, reason="")

    def _say(self, **found: Any) -> None:
        self.result = replace(self.result, **found)

    @property
    def _record(self) -> Outcome:
        assert self.needs.record is not None
        return self.needs.record

    @property
    def _goal(self) -> float:
        """The most that is needed, in the search or beyond it."""
        return self.needs.number(max(self._record.score, self.beyond.height))

    def _needs_more_than(self, number: Rational | float) -> bool:
        return max(self._record.score, self.beyond.height) > self.needs.height(number) + 1e-9

    def _safer(self, margin: float | None = None) -> Rational:
        return values.beside(self._goal, self.needs.direction, margin or self.accuracy.margin)

    def _is_monotone(self, turns: list[Turn]) -> bool:
        if other := next((turn for turn in turns if turn.direction != turns[0].direction), None):
            both = f"{turns[0].words(self.dial)}, but {other.words(self.dial)}"
            reason = f"The claim is not monotone in {self.dial.name}, so it has no best value: {both}."
            self.result = Constant(id=self.result.id, name=self.dial.name, reason=reason, monotone=False)
        return other is None

    def _absorb(self) -> None:
        """Raise the record with the cases of the last search, then with far larger integers, and climb."""
        needs, search = self.needs, self.search
        ranked = [*search.decided, *search.outcomes(Status.DOUBTED)]
        ranked.sort(key=lambda one: (not fails(one), -one.score))
        failing = [one for one in ranked if fails(one)]
        some = self.rng.sample(failing, min(len(failing), self.dial.affordable(300)))
        for outcome in [*ranked[:30], *search.leaders, *some]:
            needs.offer(outcome.inputs)
        for name, field in needs.family.fields.items() if needs.family else ():
            if isinstance(field, Whole) and field.high == _FAR:
                for power in (6, 9, 12, 16, 20, 30, 45, 60, 80, 110):
                    needs.of(self._record.inputs | {name: 10**power})
        for _ in range(3):
            before = self._record
            if not needs.raised(before, 300, self.rng).score > before.score + self.accuracy.margin / 10:
                break
        self._say(tightest=to_json(self._record.inputs))
        if math.isfinite(self._record.score):
            doubted = [one.inputs for one in [*failing[:1], *search.outcomes(Status.DOUBTED)[:1]]]
            others = [one.inputs for one in self.rng.sample(search.leaders, min(len(search.leaders), 2))]
            self.beyond.look(edges_of(self.claim, self.dial.family), [*doubted, *others])

    def _refute(self, has_value: bool) -> None:
        """Where no short decimals place a case, the plain one that refutes stands for the tightest."""
        margin, care = (self.accuracy.margin, 1) if has_value else (0.05, 0.1)  # care in the shrinking
        inputs, height = self._record.inputs, self._record.score
        if has_value and self.beyond.edge and self.beyond.case_height > height:
            inputs, height = self.beyond.case, self.beyond.case_height
        need = self.needs.number(height)
        number = (
            values.beside(need, -self.needs.direction, margin) if math.isfinite(need) else self.dial.start
        )
        claim = self.dial.at(number)
        self._say(tightest=to_json(inputs))
        search = Search(replace(claim, share=care * claim.share), self.effort, thorough=True)
        search.record(search.name(inputs), self.dial.outcome(inputs, number))
        conclusion = conclude(search, self.seed)
        if conclusion.verdict != "supported":  # by that one case
            self._say(bolder=variant_of(self.dial.words(number), conclusion, float(number)))
        if conclusion.counterexample and self.accuracy is values.LAWS:
            self._say(tightest=conclusion.counterexample.case)

    def _stands(self, number: Rational) -> bool:
        """Whether a fresh search and a short try at a proof find no case that needs more than this."""
        self.search = explore(self.dial.at(number), self.effort, self.rng.getrandbits(32), thorough=True)
        conclusion = None if self.search.violated else concluded(self.search, self.seed)
        self._absorb()
        fails_there = self.search.outcomes(Status.VIOLATED, Status.DOUBTED)
        if conclusion is None or fails_there or self._needs_more_than(number):
            return False
        self.conclusion = conclusion
        self._say(safer=variant_of(self.dial.words(number), conclusion, float(number)))
        return True

    def _proved(self, number: Rational) -> bool:
        if proof := (attempt := short_attempt(self.dial.at(number), share=0.5)).certificate:
            self._say(proved=Variant(self.dial.words(number), "proved", attempt.reason, proof, float(number)))
        return proof is not None

    def _prove(self, safer: Variant) -> None:
        """At ever bolder values, for as long as a short attempt succeeds."""
        if not can_be_proved(self.claim) or safer.verdict == "inconclusive":
            return
        if safer.verdict == "proved":
            self._say(proved=safer)
        elif safer.value:
            for margin in _WIDER:
                if margin <= self.accuracy.margin or not self._proved(self._safer(margin)):
                    break
        best = values.tidy(self._goal, self.accuracy)
        if self.result.proved and best.height_bits() <= 10 and float(best) != safer.value:
            self._proved(best)

    def _no_value(self, far: Growth | None, is_followed: bool) -> str:
        """Why there is none, if that is so. A proof of a safer value ends any doubt."""
        name, beyond = self.dial.name, self.beyond
        if beyond.height == math.inf and beyond.edge:
            return words.none_will_do(name, beyond.edge, far)
        if self._record.score == math.inf and not far:
            return words.always_fails(name, to_json(self._record.inputs))
        if abs(self._goal) < values.TINY or not (beyond.open_edge or (far and not is_followed)):
            return ""
        may_be_proved = math.isfinite(self._goal) and can_be_proved(self.claim)
        if may_be_proved and short_attempt(self.dial.at(self._safer()), share=0.5).certificate:
            return ""
        return words.still_moving(name, beyond.open_edge, None if is_followed else far)

    def _describe(self, far: Growth | None) -> Growth | None:
        """Give the value, once a safer one has stood. It returns the curve, with what is now known of it."""
        best = values.tidy(self._goal, self.accuracy)
        if far and not best and self.needs.tends_to_0:
            self._say(value=0.0, reason=words.only_0(self.dial.name, far))
            return far
        if self.result.safer is None:
            self._say(value=None, reason=words.unsettled(self.dial.words(best)))
            return far
        edge, is_limit = self.beyond.edge, self.beyond.is_limit
        self._say(value=float(best), reason=words.best_seen(self.dial.words(best), edge, is_limit))
        return far and Growth(far.against, far.x, far.y, limit=float(best) if edge else None)

    def _settle(self, again: bool = True) -> None:
        self._absorb()
        for _ in range(_ROUNDS):
            far, is_followed = self.curves.far(self.needs, self.search, self.beyond.moved)
            if no_value := self._no_value(far, is_followed):
                self._say(value=None, reason=no_value, growth=far)
                break
            self._describe(far)
            is_0 = far and abs(self._goal) < values.TINY and self.needs.tends_to_0
            if self._stands(Rational(0) if is_0 else self._safer()):
                self._describe(far)
                break
        plotted = far if self.brief else self.curves.plotted(self.needs, self.search, far)
        if (safer := self.result.safer) and self._needs_more_than(safer.value or 0):
            self._say(safer=None)  # the curve has met a case that needs more
            if again:
                self._settle(again=False)
                return
        if not no_value and math.isfinite(self._goal):
            known = self._describe(far)
            plotted = known if plotted is far else plotted
        self._say(growth=plotted)
        self._refute(has_value=bool(self.result.value) or (self.result.value == 0 and not far))
        if self.result.value is None and (bolder := self.result.bolder) and bolder.verdict == "refuted":
            too = "small" if self.needs.direction > 0 else "large"
            self._say(reason=f"{self.result.reason} It is certain that {bolder.change} is too {too}.")

    def _turns(self) -> list[Turn]:
        """The cases that turn may lie outside the hypotheses at the printed value, or be rare there."""
        if turns := turns_of(self.dial, _sample(self.search, self.rng)):
            return turns
        for factor in (Rational(1, 1000), Rational(1000), Rational(-1000)):
            search = explore(
                self.dial.at(factor * (self.dial.start or 1)), self.effort, self.seed, thorough=True
            )
            if search.violated and (turns := turns_of(self.dial, _sample(search, self.rng))):
                self.search = search
                return turns
        return []

    def run(self, first: Search | None = None) -> None:
        """`first` is a search at the printed value, if there has been one."""
        dial = self.dial
        self.search = search = first or explore(self.claim, self.effort, self.seed, thorough=True)
        if search.error:
            raise BadInput(search.error)
        if not (turns := self._turns()):
            verdict = "fails" if search.violated else "holds"
            self._say(reason=f"The claim {verdict} with each value of {dial.name} that was tried.")
            if not search.decided:
                self._say(reason=f"No case could be decided with {dial.words(dial.start)}.")
            return
        if not self._is_monotone(turns):
            return
        self.needs = Needs(dial, turns[0].direction, _widened(dial.family, self.claim))
        self.beyond = Beyond(self.needs, self.rng)
        self._say(monotone=True, safer_is="larger" if turns[0].direction > 0 else "smaller")
        for turn in turns:
            self.needs.offer(turn.inputs)
        if self.needs.record is None:
            self._say(reason=f"No case could be decided near the value of {dial.name} that it needs.")
            return
        self._settle()
        at_the_record = turns_of(dial, [self._record.inputs], printed_sign_only=True)
        if self._is_monotone([turns[0], *at_the_record]) and self.result.safer:
            self._prove(self.result.safer)
