"""A step of a proof, and the rule that it names.

A *rule* takes a goal, a box and the step's settings. It returns tasks that together imply the goal on the
box, and raises if its hypotheses fail. Its docstring states the theorem that it applies. A stored proof
names the rules and relies on the order of their tasks, so neither may change.

The theorems speak of the points at which every part of the goal has a value. That there are no other points
is shown by goals of their own, which `meaning.py` adds for each operation of the claim.
A rule that brings in a new term adds such goals for it.

A goal is a list of alternatives, so a hypothesis h of a claim is the alternative that h fails.
"""

from collections.abc import Callable

from ..goals import Task
from . import bounds, casework, changes, ends, facts, rewriting

Step = tuple[str, ...]  # a rule's name, and then its settings

_RULES: tuple[Callable[..., list[Task]], ...] = (
    *(bounds.interval, bounds.signs, bounds.series, bounds.taylor),
    *(casework.split, casework.choose, casework.cases, casework.branch, casework.induction),
    *(rewriting.simplify, rewriting.scale, rewriting.through, rewriting.combine, rewriting.bound),
    *(rewriting.integers, rewriting.unfold, facts.use, facts.telescope, facts.endless),
    *(changes.between, changes.rescale, changes.forget, changes.remainder),
    *(ends.slope, ends.concave, ends.critical),
)
RULES = {rule.__name__: rule for rule in _RULES}
