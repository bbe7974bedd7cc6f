"""A proof while it is being found."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from cvartheory.kernel.algebra import Sum, is_rational
from cvartheory.kernel.goals import FUNCTIONS, OPERATORS, Goal, Sign, Task, all_parts, models
from cvartheory.kernel.numbers import PI
from cvartheory.kernel.operations import power, raising
from cvartheory.kernel.polynomials import as_power, is_root
from cvartheory.kernel.rules import RULES, Step
from cvartheory.kernel.terms import Term, variable
from cvartheory.kernel.theorem import FAILURES
from cvartheory.kernel.work import Undecided
from cvartheory.prover.lemmas import Lemma


def text_of(term: Term, goal: Goal, new: str = "") -> str:
    """A term as the setting of a step, which `read_term` reads."""
    parts = all_parts(goal)
    places = {part: f"#{i}" for i, part in enumerate(parts) if not is_rational(part)} | {variable(new): "?"}
    names: dict[object, str] = {part.operation: f"@{i}" for i, part in enumerate(models(goal))}
    names |= {operation: name for name, operation in (OPERATORS | FUNCTIONS).items()}
    names |= {power: "^", raising: "^"}

    def visit(part: Term, *arguments: str) -> str:
        if part in places:
            return places[part]
        if is_rational(part) or part.leaf is PI:
            return "pi" if part.leaf is PI else str(part.leaf)
        if is_root(part):
            return f"{arguments[0]} {as_power(part)[1]} ^"
        if not arguments or part.operation not in names:
            raise Undecided("the goal has no such part")
        return " ".join((*arguments, names[part.operation]))

    return term.fold(visit)


@dataclass(eq=False)
class Node:
    """A task, the step that was taken on it, and the tasks that this left."""

    task: Task
    step: Step = ()
    children: list["Node"] = field(default_factory=list)

    def take(self, step: Step) -> bool:
        """Whether the step applies."""
        name, *settings = step
        try:
            if settings and isinstance(lemma := settings[0], Lemma):
                settings[:2] = [lemma.tasks[int(settings[1])]]  # type: ignore[list-item]
            left = RULES[name](*self.task, *settings)
        except FAILURES:
            return False
        self.step, self.children = step, [*map(Node, left)]
        return True

    def then(self, *settings: object, new: str = "") -> "Node":
        """Take a step, which raises if it does not apply, and give the first task that it leaves."""
        texts = (text_of(x, self.task.goal, new) if type(x) is Term else x for x in settings)
        if not self.take(tuple(x if isinstance(x, str) else str(x) for x in texts)):
            raise Undecided("the step does not apply")
        return self.children[0]

    def without(self, *signs: Sign) -> "Node":
        """Drop some alternatives, if it has them."""
        kept = [i for i, sign in enumerate(self.task.goal) if sign not in signs]
        return self.then("choose", *kept) if len(kept) < len(self.task.goal) else self

    def learn(self, *settings: object, new: str = "") -> "Node":
        """Take a step that adds hypotheses. Its other tasks do without the conclusion and the goal's sums."""
        rest, (*others, conclusion) = self.then(*settings, new=new), self.task.goal
        with_sums = [sign for sign in others if any(isinstance(x.operation, Sum) for x in sign.term.parts())]
        for other in self.children[1:]:
            if other.task.goal[-1] != conclusion:
                other.without(conclusion, *with_sums)
        return rest

    def undo(self) -> None:
        self.step, self.children = (), []

    def nodes(self) -> Iterator["Node"]:
        """Each comes before those under it."""
        waiting = [self]
        while waiting:
            yield (one := waiting.pop())
            waiting += reversed(one.children)

    def open_leaves(self) -> list["Node"]:
        return list(dict.fromkeys(one for one in self.nodes() if not one.step))

    def steps(self) -> Iterator[Step]:
        return (one.step for one in self.nodes())
