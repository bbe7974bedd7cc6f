"""The points and masses of a discrete law as enclosures, which those of a claim are."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from cvartheory.arithmetic.balls import current
from cvartheory.arithmetic.enclosure import Comparison, Enclosure, value
from cvartheory.arithmetic.floats import face, wide
from cvartheory.arithmetic.functions.entry import varies
from cvartheory.arithmetic.functions.extremes import maximum
from cvartheory.arithmetic.rationals import parse_list
from cvartheory.arithmetic.relation import Relation
from cvartheory.formulas.lists import is_symbol_list
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.numbers import ONE, Rational

Enclosures = tuple[Enclosure, ...]


def holds_enclosures(values: object) -> bool:
    if is_symbol_list(values):
        return True
    listed = isinstance(values, list | tuple) or (isinstance(values, np.ndarray) and values.dtype == object)
    return listed and any(issubclass(kind, Enclosure | Comparison) for kind in set(map(type, values)))  # type: ignore[call-overload]


def is_zero(number: Enclosure) -> bool:
    """Whether it is plainly 0. It asks nothing of a variable."""
    inner = value(number)
    return type(inner) is Rational and not inner


def total(numbers: Iterable[Enclosure]) -> Enclosure:
    first, *rest = [number for number in numbers if not is_zero(number)] or [Enclosure(0)]
    return sum(rest, first)


def may_be_one(number: Enclosure, *, at_face: bool = False) -> bool:
    """For a fixed number. No precision shows that irrational masses sum to exactly 1."""
    return Relation(value(number), "==", ONE).by_enclosures(face if at_face else wide) is not False


def is_one(number: Enclosure) -> Comparison | bool:
    """Floats can show only that a sum is near 1. A plain run of the claim then finds any fault in it."""
    if not varies(number):
        return may_be_one(number)
    return abs(number - 1) < 1e-12 if current.get().tracer.on_arrays else number == 1


def checked(support: Any, probs: Any) -> tuple[Enclosures, Enclosures]:
    """The points in increasing order, and their masses. Repeats merge."""
    points, masses = (
        [*map(Enclosure, parse_list(*given))] for given in (("support", support), ("probs", probs))
    )
    if len(points) != len(masses) or not points:
        raise BadInput(f"support and probs must have one length, got {len(points)} and {len(masses)}")
    if any(type(value(x)) is float for x in points):
        raise BadInput("the points of a law must be finite")
    whole = total(masses)
    if any(mass < 0 for mass in masses) or not is_one(whole):
        shown = "" if varies(whole) else f", got {', '.join(repr(mass)[:30] for mass in masses[:10])}"
        raise BadInput(f"probs must not be negative, and must sum to 1{shown}")
    if all(a < b for a, b in pairwise(points)):
        return tuple(points), tuple(masses)
    merged: list[list[Enclosure]] = []
    for point, mass in sorted(zip(points, masses, strict=True), key=lambda pair: pair[0]):
        if merged and merged[-1][0] == point:
            merged[-1][1] += mass
        else:
            merged.append([point, mass])
    return tuple(point for point, _ in merged), tuple(mass for _, mass in merged)


def level(alpha: Any) -> Enclosure:
    alpha = Enclosure(alpha)
    if not (alpha > 0) & (alpha <= 1):
        raise BadInput(f"alpha must lie in (0, 1]{'' if varies(alpha) else f', got {alpha}'}")
    return alpha


def cvar(support: Sequence[Enclosure], probs: Sequence[Enclosure], alpha: Enclosure) -> Enclosure:
    """The first point, plus each gap times the share of the tail that lies beyond it. It has no branch.

    The points increase for a reward, and decrease for a loss.
    """
    gaps = (b - a for a, b in pairwise(support))
    beyond = (maximum(0, 1 - held / alpha) for held in accumulate(probs[:-1]))
    return total([support[0], *(gap * share for gap, share in zip(gaps, beyond, strict=True))])
