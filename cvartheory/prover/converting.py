"""Converts a proof of format 1 or 2, which holds no statement, into one that the kernel can check.

The statement is traced from today's claim. The old steps were for goals that came in another order, so each
goal takes the run of them that proves it. The tactics prove a goal that has changed, and one whose
proof used a rule that the kernel does not have.
"""

import re
from itertools import chain

from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.arithmetic.rationals import Json, parse_exact
from cvartheory.claims.definition import Definition
from cvartheory.claims.entries import flattened
from cvartheory.claims.text_claim import solved
from cvartheory.formulas.statement import Formula, text_of_side
from cvartheory.kernel import files
from cvartheory.kernel.boxes import ABOVE, BELOW, Side
from cvartheory.kernel.goals import Task, free
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.rules import Step
from cvartheory.kernel.statement import RELATIONS, Part, free_variables
from cvartheory.kernel.terms import CONSTANT, VARIABLE, Term
from cvartheory.kernel.work import Undecided
from cvartheory.prover.attempt import Attempt, Proof
from cvartheory.prover.narrowing import on_box
from cvartheory.prover.plan import Plan
from cvartheory.prover.tactics.examples import NO_CASE_KNOWN
from cvartheory.prover.tactics.paving import Paving, within
from cvartheory.prover.tactics.tree import Node
from cvartheory.workers.limits import limit

_WORK = 3_000_000
_INTEGERS = "the integers of "
_SIDE = re.compile(r"([\[(])(\S+), (\S+)([\])])")
# The marks of an old formula that was not printed whole, and of a new one that shows what the old did not.
_INEXACT = re.compile("≈|′|'|undefined|formula (that changes|of over)")
_SPELT_OUT = re.compile(r"'|(samples|cvar|kinf|crossing|mean)\(|>= -inf")
_CLOSING = (("interval",), ("signs",))
_RETIRED = {"positive", "exponents", "factor", "monotone", "tangent", "infinite"}
_BRANCHING = ("if", "and", "or", "iff", "^", "sum", "kl", "minimum")


def _side(name: str, text: str) -> Side:
    whole, words = text.startswith(_INTEGERS), text.removeprefix(_INTEGERS)
    opening, first, last, closing = (
        found.groups() if (found := _SIDE.fullmatch(words)) else ("[", words, words, "]")
    )
    low = BELOW if first == "-inf" else parse_exact(name, first)
    return Side(low, ABOVE if last == "inf" else parse_exact(name, last), opening + closing, whole)


def as_it_was(claim: Definition, content: Json) -> Definition:
    """The claim on the range of the proof, which must be today's unless the claim is built in."""
    flat, stored = flattened(claim), content["box"] if isinstance(content.get("box"), dict) else {}
    box = {name: _side(name, str(text)) for name, text in stored.items()}
    today = {name: bounds.side for name, bounds in ((flat.family and flat.family.bounds()) or {}).items()}
    if claim.text or not today or (box == today and content["format"] > 1):
        return claim
    is_built_in = str(getattr(claim.function, "__module__", "")).startswith("cvartheory.")
    if box != today and not (is_built_in and content["format"] == 1 and box.keys() == today.keys()):
        raise Undecided("it is about another range than the claim")
    return on_box(claim, box)


def _without_brackets(formula: str) -> tuple[str, str]:
    """In the hypotheses, where an "or" had none."""
    conclusion, _, given = formula.partition(" given ")
    return conclusion, re.sub("[()]", "", given) if " or " in given else given


def check_words(today: Formula, content: Json) -> None:
    """An old certificate may give its formula in words, which must then be those of today's claim."""
    stored = str(content.get("formula", today.text))
    if _INEXACT.search(stored) or _SPELT_OUT.search(today.text):
        return
    if _without_brackets(stored) != _without_brackets(today.text):
        raise Undecided("it was made for another formula than the claim computes, or it has been edited")


def _is_polynomial(part: Term) -> bool:
    """Whether one operation takes rationals to a rational, and has a value everywhere."""
    if part.operation in ("/", "^"):
        last = part.arguments[1].leaf
        return type(last) is Rational and (part.operation == "/" or (last > 1 and last.q == 1))
    return part.operation in (VARIABLE, CONSTANT, "+", "-", "*", "negative", "abs", *RELATIONS)


def _had_these_goals(part: Part) -> bool:
    """Whether the goals of its conclusion are as they were.

    A constant such as log 2 was then one symbol, and branches and hypotheses with no value gave other goals.
    """
    given = [one for term in part.hypotheses for one in term.parts()]
    others = [one for one in part.conclusion.parts() if not _is_polynomial(one)]
    has_branches = any(one.operation in _BRANCHING for one in others)
    return all(map(_is_polynomial, given)) and all(map(free_variables, others)) and not has_branches


class _OldSteps:
    def __init__(self, steps: list[Step]) -> None:
        self.steps, self._next = steps, 0
        self._misses = 3000 + len(steps)  # the runs that may be tried in vain
        self._are_current = _RETIRED.isdisjoint(step[0] for step in steps)

    @property
    def can_tell(self) -> bool:
        """Whether a goal that got no run has none."""
        return self._are_current and self._misses >= 0

    def _run_from(self, start: int, root: Node) -> bool:
        waiting, place = [root], start
        while waiting and place < len(self.steps) and (one := waiting.pop()).take(self.steps[place]):
            waiting, place = waiting + one.children[::-1], place + 1
        is_proved = not root.open_leaves()
        self._next = place if is_proved else self._next
        return is_proved

    def proof_of(self, task: Task) -> Node | None:
        root = Node(task)
        if any(Evaluation().run(rounding, root.take, step) for step in _CLOSING):
            return root
        for start in chain(range(self._next, len(self.steps)), reversed(range(self._next))):
            if self._misses < 0 or self.steps[start] in _CLOSING:
                continue
            if Evaluation().run(rounding, self._run_from, start, root := Node(task)):
                return root
            self._misses -= 1
        return None


def converted(claim: Definition, content: Json) -> Proof:
    """It raises Undecided if the old proof shows nothing."""
    steps = [*map(tuple, files.steps_in(content))]
    plan, old = Plan(flattened(claim), listed=content.get("integers_listed") is True), _OldSteps(steps)
    paving, attempt = Paving(plan), Attempt(claim)

    def known(task: Task) -> Node | None:
        proof = old.proof_of(task)
        is_needed = old.can_tell and task.goal in paving.results and _had_these_goals(plan.parts[-1])
        if proof is None and is_needed and any(free(sign.term, task.box) for sign in task.goal):
            sides = ", ".join(f"{name} in {text_of_side(side)}" for name, side in task.box.items())
            raise Undecided(f"its steps do not prove the claim for {sides}")
        return proof

    paving.known = known
    assert plan.claim.family is not None
    examples = [plan.claim.family.parse(content.get("example"))] if content["format"] > 1 else None
    if solved(claim) is not claim:  # its examples now leave a variable out
        examples = None
    with limit():  # which counts the work
        within(_WORK, attempt.run(paving, examples))
        if attempt.reason == NO_CASE_KNOWN:  # a proof of format 1 needed none
            within(_WORK, attempt.run(Paving(Plan(plan.claim, plan.listed), known=old.proof_of), []))
    if attempt.proof is None:
        raise Undecided("its steps do not prove the claim" if attempt.violation else attempt.reason)
    return attempt.proof
