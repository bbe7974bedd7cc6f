"""A proof while it is being found."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from cvartheory.kernel.algebra import is_rational
from cvartheory.kernel.goals import FUNCTIONS, OPERATORS, Goal, Task, all_parts
from cvartheory.kernel.numbers import PI
from cvartheory.kernel.operations import power
from cvartheory.kernel.polynomials import as_power, is_root
from cvartheory.kernel.rules import RULES, Step
from cvartheory.kernel.terms import Term
from cvartheory.kernel.theorem import FAILURES
from cvartheory.kernel.work import Undecided


def text_of(term: Term, goal: Goal) -> str:
    """A term as the setting of a step, which `read_term` reads."""
    parts = all_parts(goal)
    places = {part: f"#{i}" for i, part in enumerate(parts) if not is_rational(part)}
    names: dict[object, str] = {part.operation: f"@{i}" for i, part in enumerate(parts)}
    names |= {operation: name for name, operation in (OPERATORS | FUNCTIONS).items()} | {power: "^"}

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
            left = RULES[name](*self.task, *settings)
        except FAILURES:
            return False
        self.step, self.children = step, [*map(Node, left)]
        return True

    def then(self, *settings: object) -> "Node":
        """Take a step, which raises if it does not apply, and give the first task that it leaves."""
        goal = self.task.goal
        if not self.take(tuple(text_of(x, goal) if type(x) is Term else str(x) for x in settings)):
            raise Undecided("the step does not apply")
        return self.children[0]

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
