"""A proof while it is being found."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from cvartheory.prover.rules.goals import Task
from cvartheory.prover.rules.steps import Step, apply


@dataclass
class Node:
    """A task, the step that was taken on it, and the tasks that this left."""

    task: Task
    step: Step = ()
    children: list["Node"] = field(default_factory=list)

    def take(self, step: Step) -> bool:
        if (left := apply(step, self.task)) is not None:
            self.step, self.children = step, [*map(Node, left)]
        return left is not None

    def undo(self) -> None:
        self.step, self.children = (), []

    def steps(self) -> Iterator[Step]:
        waiting = [self]
        while waiting:
            one = waiting.pop()
            yield one.step
            waiting += reversed(one.children)
