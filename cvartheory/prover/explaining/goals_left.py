"""What an attempt has left to prove, as texts that can be read back as lemmas."""

from contextlib import suppress

from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.claims.text_claim import text_claim
from cvartheory.interface.errors import BadInput
from cvartheory.kernel import Part, Statement
from cvartheory.kernel.algebra import substituted
from cvartheory.kernel.boxes import REALS, finite
from cvartheory.kernel.goals import Sign, Task
from cvartheory.kernel.printing import printed
from cvartheory.kernel.terms import Term, node, variable
from cvartheory.prover.explaining.phrases import relation
from cvartheory.prover.tactics.goal_view import fresh
from cvartheory.prover.tactics.paving import Paving

_MOST, _LONGEST = 8, 1000  # goals, and characters of one


def _text(task: Task) -> str:
    """Each variable is any number or any integer, and its side is among the hypotheses."""
    (*others, conclusion), box = task
    names: dict[str, str] = {}
    for name in sorted({name for sign in task.goal for name in sign.term.variables()}):
        names[name] = name if name.isidentifier() else fresh({*box, *names.values()}, "jxyz")
    changes, ranges = {variable(old): variable(new) for old, new in names.items()}, list[Term]()
    for old, new in names.items():
        low, high, ends, _ = box[old]
        ranges += [node(">=" if ends[0] == "[" else ">", variable(new), low)] if finite(low) else []
        ranges += [node("<=" if ends[1] == "]" else "<", variable(new), high)] if finite(high) else []
    *given, last = (
        relation(Sign(substituted(sign.term, changes), sign.strict), denied=sign is not conclusion)
        for sign in (*others, conclusion)
    )
    kinds = {new: REALS.integers() if box[old].whole else REALS for old, new in names.items()}
    return printed(Statement((Part(kinds, (*ranges, *given), last),)))


def _readable(task: Task) -> str:
    """It is empty if the text would be too long, or would not read back."""
    with suppress(BadInput):
        if (
            task.goal
            and len(text := Evaluation().run(rounding, _text, task)) <= _LONGEST
            and text_claim(text)
        ):
            return text
    return ""


def goals_left(paving: Paving) -> list[str]:
    """Together they imply the claim, if there are few enough to list."""
    found: list[str] = []
    for root in paving.open_roots()[:_MOST]:
        texts = [*map(_readable, paving.reasonings[root].left())] if root in paving.reasonings else [""]
        found += texts if all(texts) and len(texts) <= 3 else [_readable(root.task)]
    return [*dict.fromkeys(filter(None, found))][:_MOST]
