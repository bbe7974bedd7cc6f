"""The goals of a lemma, as the moves that use them see them."""

from functools import lru_cache
from typing import NamedTuple

from cvartheory.kernel.algebra import substituted
from cvartheory.kernel.boxes import Box
from cvartheory.kernel.goals import Goal, Sign
from cvartheory.kernel.rules.changes import outside
from cvartheory.kernel.terms import Term, variable
from cvartheory.prover.lemmas import Lemma, library
from cvartheory.prover.tactics.goal_view import GoalView
from cvartheory.prover.tactics.tree import Node

MARK = "″"  # it ends the name of each variable of a lemma, so that none is a goal's
Substitution = dict[Term, Term]


class Fact(NamedTuple):
    """Its variables are marked, and in the order in which the kernel takes them."""

    lemma: Lemma
    place: int
    sides: Box
    hypotheses: Goal
    conclusion: Sign

    @property
    def is_own(self) -> bool:
        """Whether it is a user's, and so is tried more freely."""
        return self.lemma not in library()

    def instance(self, by: Substitution) -> Sign:
        return Sign(substituted(self.conclusion.term, by), self.conclusion.strict)

    def unmet(self, here: GoalView, by: Substitution) -> list[Sign]:
        """What it needs, and seems not to have."""
        ends = (sign.negated() for name, side in self.sides.items() for sign in outside(name, side))
        needs = (Sign(substituted(term, by), strict) for term, strict in (*ends, *self.hypotheses))
        return [need for need in needs if not here.seems_enough(need)]

    def use(self, by: Substitution, one: Node) -> Node:
        """It gives the task that has the instance as its first hypothesis."""
        return one.learn("use", self.lemma, self.place, *(by[variable(name)] for name in self.sides))


@lru_cache(200)
def _facts_of(lemma: Lemma) -> list[Fact]:
    facts = []
    for place in lemma.results:
        goal, box = lemma.tasks[place]
        names = sorted({name for sign in goal for name in sign.term.variables()})
        sides, marked = {x + MARK: box[x] for x in names}, {variable(x): variable(x + MARK) for x in names}
        *others, last = (Sign(substituted(term, marked), strict) for term, strict in goal)
        facts.append(Fact(lemma, place, sides, tuple(sign.negated() for sign in others), last))
    return facts


def facts_of(lemmas: tuple[Lemma, ...]) -> list[Fact]:
    return [fact for lemma in lemmas for fact in _facts_of(lemma)]
