"""Where an attempt at a proof is stuck."""

from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.kernel.boxes import Box, Side, finite
from cvartheory.prover.explaining.phrases import asked, listed, text
from cvartheory.prover.tactics.curves import touching
from cvartheory.prover.tactics.goal_view import GoalView
from cvartheory.prover.tactics.guesses import middle
from cvartheory.prover.tactics.paving import Paving
from cvartheory.prover.tactics.regions import volume
from cvartheory.prover.tactics.tree import Node

_NARROW = 0.02  # the share of its range at which a side counts as one place


def _curve(here: GoalView) -> str:
    """A formula for where the two sides touch."""
    for found in touching(here):
        places = listed(f"{' = '.join(names)} = {text(at)}" for names, at in found)
        return f"{'along' if len(here.names) > 1 else 'at'} {places}"
    return ""


def _share(name: str, side: Side, whole: Box) -> float:
    return volume({name: side}, {name: whole[name]})


def _end(name: str, side: Side, boxes: list[Box], whole: Box) -> str:
    """An end of its range that a side is near, and that an open box reaches."""
    low, high, *_ = whole[name]
    reaches = ((low, "-∞", side._replace(low=low)), (high, "∞", side._replace(high=high)))
    for end, infinity, reach in reaches:
        if _share(name, reach, whole) < _NARROW and any(end in box[name][:2] for box in boxes):
            shown = infinity if not finite(end) else str(end) if end.q < 100 else f"{float(end):.6g}"
            return f"{name} → {shown}"
    return ""


def _corner(names: list[str], smallest: Box, boxes: list[Box], whole: Box) -> str:
    """The place of the smallest open box, in the variables in which that box is narrow."""
    narrow = {name: smallest[name] for name in names if _share(name, smallest[name], whole) < _NARROW}
    ends = {name: words for name, side in narrow.items() if (words := _end(name, side, boxes, whole))}
    points = [f"{name} = {float(middle(side)):.6g}" for name, side in narrow.items() if name not in ends]
    places = (("as", [*ends.values()]), ("near", points))
    return ", ".join(f"{word} {listed(own)}" for word, own in places if own)


def seems_false(root: Node) -> bool:
    """A true claim may fail what the kernel asks of it, such as that an endless sum has no negative term."""
    return bool(root.task.goal) and not GoalView(root.task).samples.seems_true(*root.task.goal)


def _trouble(paving: Paving, root: Node) -> str:
    if not root.task.goal:
        return ""
    here = GoalView(root.task)
    if sums := here.sums:
        return f"in {listed(map(text, sums))}, for which no bound was found"
    if curve := _curve(here):
        why = "the two sides touch" if root.task.goal in paving.results else "a part may have no value"
        return f"{curve}, where {why}"
    boxes = [one.task.box for one in root.open_leaves()]
    smallest = paving.troubles.get(root) or min(boxes, key=lambda box: volume(box, paving.box))
    return _corner([name for name in here.names if name in paving.box], smallest, boxes, paving.box)


def trouble(paving: Paving) -> str:
    """Words such as "as x → ∞", or none if no one place stands out."""
    if paving.obstacle:
        return ""
    for root in paving.open_roots():
        if root.task.goal not in paving.results and Evaluation().run(rounding, seems_false, root):
            needed = Evaluation().run(rounding, asked, root.task, True, True)
            return f"that the kernel needs {needed}, which fails"
    found = (Evaluation().run(rounding, _trouble, paving, root) for root in paving.open_roots()[:3])
    return " and ".join(dict.fromkeys(filter(None, found)))
