"""The sizes of boxes, and how they lie to each other."""

import math

from cvartheory.kernel.boxes import Box, End, Side
from cvartheory.kernel.numbers import Rational

_FAR = Rational(10**300)


def _within_reach(end: End) -> Rational:
    if isinstance(end, Rational) and abs(end) < _FAR:
        return end
    return _FAR if end > 0 else -_FAR


def _angle(side: Side) -> float:
    """atan(high) − atan(low), in a form that keeps its digits far from 0."""
    low, high = _within_reach(side.low), _within_reach(side.high)
    rise, run = high - low, 1 + low * high
    return math.atan2(*(float(part / max(rise, abs(run))) for part in (rise, run)))


def volume(box: Box, whole: Box) -> float:
    """A box's share of the whole. An endless side is measured after the map x ↦ atan x."""
    share = 1.0
    for name, side in whole.items():
        part = box[name]
        if side.bounded:
            extra = 1 if side.whole else 0  # there are n + 1 integers from 0 to n
            share *= float((part.width() + extra) / (side.width() + extra))
        elif angle := _angle(side):
            share *= _angle(part) / angle
    return share


def open_ends(box: Box, whole: Box) -> int:
    """How many of the ends that the whole box leaves out, such as ∞, are ends of this box too."""
    return sum(
        (box[name].low == side.low and not side.has_low) + (box[name].high == side.high and not side.has_high)
        for name, side in whole.items()
    )


def lies_in(box: Box, other: Box) -> bool:
    return all(side.low <= box[name].low and box[name].high <= side.high for name, side in other.items())
