"""A step of a proof, and the rule that it names.

A *rule* takes a goal, a box and the step's settings. It returns tasks that together imply the goal on the
box, and raises if its hypotheses fail. Its docstring states the theorem that it applies. A stored proof
names the rules and relies on the order of their tasks, so neither may change.

The theorems speak of the points at which every part of the goal has a value. That there are no other points
is shown by goals of their own, which `tracer.py` and `infinities.py` add for each operation of the claim.
A rule that brings in a new term adds such goals for it.

A goal is a list of alternatives, so a hypothesis h of a claim is the alternative that h fails.
"""

from collections.abc import Callable

from cvartheory._errors import BadInput
from cvartheory.prover.rules import bounds, calculus, casework, changes, counting, ends, rewriting, signs
from cvartheory.prover.rules.goals import Task

Step = tuple[str, ...]  # a rule's name, and then its settings

RULES: dict[str, Callable[..., list[Task]]] = {
    "interval": bounds.interval,
    "taylor": bounds.taylor,
    "split": casework.split,
    "choose": casework.choose,
    "branch": casework.branch,
    "infinite": casework.infinite,
    "positive": signs.positive,
    "exponents": signs.exponents,
    "factor": signs.factor,
    "monotone": calculus.monotone,
    "tangent": calculus.tangent,
    "signs": bounds.signs,
    "series": bounds.series,
    "cases": casework.cases,
    "simplify": rewriting.simplify,
    "scale": rewriting.scale,
    "through": rewriting.through,
    "combine": rewriting.combine,
    "bound": rewriting.bound,
    "integers": rewriting.integers,
    "between": changes.between,
    "rescale": changes.rescale,
    "forget": changes.forget,
    "remainder": changes.remainder,
    "slope": ends.slope,
    "concave": ends.concave,
    "critical": ends.critical,
    "induction": counting.induction,
    "unfold": counting.unfold,
}


def apply(step: Step, task: Task) -> list[Task] | None:
    """The tasks that are left after a step, or None if it does not apply. It runs inside `rounding`."""
    try:
        name, *settings = step
        return RULES[name](task.goal, task.box, *settings)
    except (ArithmeticError, BadInput, LookupError, TypeError, ValueError):  # the steps may come from a file
        return None
