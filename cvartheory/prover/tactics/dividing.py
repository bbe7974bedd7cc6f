"""The tactics that leave smaller tasks, where a task cannot be proved at once."""

from collections.abc import Iterator

from cvartheory.arithmetic.balls import Evaluation, magnitude, rounding
from cvartheory.kernel.boxes import Box, Side
from cvartheory.kernel.goals import Task, free
from cvartheory.kernel.rules import Step
from cvartheory.prover.tactics.closing import close
from cvartheory.prover.tactics.guesses import middle, vanishes_at
from cvartheory.prover.tactics.regions import open_ends
from cvartheory.prover.tactics.tree import Node

_NARROWEST = -300  # the log of the least share of its range at which a side is still halved
_TINY = -12  # the same, for a box that shows that halving will not end
_LONGEST_DIVE = 150


def _troubled_ends(task: Task) -> Iterator[Step]:
    """A closed end at which a branch changes is split off."""
    goal, box = task
    terms = [sign.term for sign in goal if len(goal) > 1 and (sign.strict or sign is not goal[-1])]
    for term in terms:
        for name in free(term, box):
            for end in box[name].finite_ends():
                if vanishes_at(term, box, name, end):
                    yield "split", name, str(end)


def _touched_integers(task: Task) -> Iterator[Step]:
    """An integer end at which a term is 0 is split off, since the next integer may be clear of it."""
    goal, box = task
    for sign in goal:
        for name in free(sign.term, box):
            side = box[name]
            for end in side.finite_ends():
                if side.whole and vanishes_at(sign.term, box, name, end):
                    yield "split", name, str(end if end == side.low else end - 1)


def _width(side: Side, whole: Side) -> float:
    """The log of a side's share of its range. An endless side counts for less the farther out it starts."""
    if not side.bounded:
        return -magnitude(abs(middle(side)) + 1).log_size
    scale = whole.width() if whole.bounded else abs(middle(side)) + 1
    return magnitude(side.width() / scale).log_size


def _widths(task: Task, whole: Box) -> dict[str, float]:
    goal, box = task
    return {name: _width(box[name], whole[name]) for sign in goal for name in free(sign.term, box)}


def divide(one: Node, whole: Box) -> bool:
    """Take a step that leaves smaller tasks. False if the box is a point, or far too small."""
    box = one.task.box
    if any(map(one.take, [*_troubled_ends(one.task), *_touched_integers(one.task)])):
        return True
    if not (widths := _widths(one.task, whole)):
        return False
    widest = max(widths, key=widths.__getitem__)
    return widths[widest] > _NARROWEST and one.take(("split", widest, str(middle(box[widest]))))


def dive(one: Node, whole: Box, most: float) -> Iterator[tuple[Box, bool]]:
    """Halve depth first. It gives each box that stays open, and ends at one that is tiny, saying so."""
    waiting = [one]
    for _ in range(_LONGEST_DIVE):
        if not waiting:
            return
        one = waiting.pop()
        if Evaluation().run(rounding, close, one, most):
            continue
        is_tiny = max(rounding(_widths, one.task, whole).values(), default=_NARROWEST) < _TINY
        yield one.task.box, is_tiny
        if is_tiny or not Evaluation().run(rounding, divide, one, whole):
            return
        waiting += sorted(one.children, key=lambda child: open_ends(child.task.box, whole))
