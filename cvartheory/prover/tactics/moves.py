"""All the moves that the search may make on a task, roughly from the most promising."""

from collections.abc import Callable
from functools import partial

from cvartheory.kernel.boxes import Box
from cvartheory.kernel.goals import free
from cvartheory.kernel.work import Undecided
from cvartheory.prover.lemmas import Lemma, library, own_lemmas
from cvartheory.prover.tactics import calculus, counting, reshaping, squares, sums
from cvartheory.prover.tactics.goal_view import (
    GoalView,
    Move,
    Moves,
    closed_ends,
    of_each_kind,
    step,
    without_end,
)
from cvartheory.prover.tactics.guesses import middle
from cvartheory.prover.tactics.hypotheses import with_hypotheses
from cvartheory.prover.tactics.renaming import renaming
from cvartheory.prover.tactics.samples import Samples, corners
from cvartheory.prover.tactics.substituting import between_integers
from cvartheory.prover.tactics.tree import Node
from cvartheory.prover.tactics.using import by_lemmas

_DEEPEST = 16  # halvings of one side
_DEGREE = 10


def _pave(most: int, whole: Box, one: Node) -> None:
    """Halve the box until bounds settle each part."""
    waiting = [one]
    while waiting:
        part = waiting.pop()
        (sign,), box = part.task
        names = free(sign.term, box)
        closers = [("series", str(_DEGREE))] if len(names) == 1 else [("signs",), ("taylor",)]
        if not any(map(part.take, [("interval",), *closers])):
            shares = [(box[name].width() / whole[name].width(), name) for name in names]
            share, name = max(shares, default=(0, ""))
            if (most := most - 1) < 0 or share * 2**_DEEPEST < 1:
                raise Undecided("halving does not end")
            part.then("split", name, middle(box[name]))
            waiting += part.children


def _paving(most: int, here: GoalView) -> Moves:
    """For a bounded box on which the sides seem not to touch."""
    if here.names and all(side.bounded for side in here.used.values()):
        values = Samples(corners(here.used)).values(here.sign.term) + here.samples.values(here.sign.term)
        if all(value > 0 for value in values):
            yield Move(0, partial(_pave, most, here.box))


def _without_ends(ends: list[tuple[str, bool]], one: Node) -> None:
    for end in ends:
        one = without_end(one, *end)


def _splitting(here: GoalView) -> Moves:
    for name in here.names:
        side = here.box[name]
        yield step(
            1 if side.low < 0 < side.high or len(here.names) == 1 else 3,
            "split",
            name,
            0 if side.low < 0 < side.high else middle(side),
        )
    for name in here.names:
        if not here.box[name].whole and (len(here.names) > 1 or here.sign.strict):
            yield Move(3, partial(_without_ends, closed_ends(here.box, [name])))


_FOR_ONE_SIGN: tuple[Callable[[GoalView], Moves], ...] = (
    reshaping.by_factors,
    partial(_paving, 20),
    squares.by_order,
    reshaping.by_scaling,
    counting.remainders,
    squares.completed,
    calculus.monotone,
    reshaping.through,
    squares.binomial_squares,
    partial(_paving, 300),
    calculus.turning,
    squares.diagonals,
    counting.by_induction,
    _splitting,
)


def moves(here: GoalView, lemmas: tuple[Lemma, ...]) -> Moves:
    """A user's own lemmas come first, and those of the library after the quicker moves."""
    by_own = partial(by_lemmas, lemmas=own_lemmas(lemmas))
    by_library = partial(by_lemmas, lemmas=tuple(lemma for lemma in lemmas if lemma in library()))
    kinds: list[Callable[[GoalView], Moves]]
    if here.sums:
        kinds = [sums.by_a_hypothesis, with_hypotheses] if here.goal[1:] else []
        kinds += [partial(sums.with_sums, lemmas=lemmas), counting.by_induction]
    elif here.goal[1:]:
        kinds = [by_library, counting.remainders, with_hypotheses, between_integers, _splitting]
    elif counting.counted(here):
        kinds = [reshaping.by_factors, reshaping.through, counting.by_steps, counting.by_turns, by_library]
        kinds += [kind for kind in _FOR_ONE_SIGN if kind not in kinds]
    else:
        kinds = [by_library, *_FOR_ONE_SIGN]
    return of_each_kind(here, [by_own, renaming, *kinds])
