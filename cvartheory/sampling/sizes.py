"""How long a sum over samples is, and the refusal of one that is too long."""

import math
from bisect import bisect_left

from cvartheory._errors import BadInput
from cvartheory.kernel.work import Undecided

MAX_TERMS = 5_000_000
_MAX_COUNTS = 30_000_000  # terms times points


class TooLong(Undecided, BadInput):
    """A search leaves such a case open, and anywhere else it is an error."""


def terms(points: int, n: int, every_size: bool) -> int:
    """The number of vectors of counts, of the size n or of every size from 0 to n."""
    return math.comb(n + points, points) if every_size else math.comb(n + points - 1, points - 1)


def is_too_long(points: int, n: int, every_size: bool) -> bool:
    return n > MAX_TERMS or terms(points, n, every_size) > min(MAX_TERMS, _MAX_COUNTS // points)


def check_size(points: int, n: int, every_size: bool) -> None:
    if not is_too_long(points, n, every_size):
        return
    largest = (
        bisect_left(range(MAX_TERMS + 2), True, key=lambda size: is_too_long(points, size, every_size)) - 1
    )
    advice = f"it takes n up to {largest:,} there" if largest else "use fewer points"
    what = "ever" if every_size else "a sum over samples"
    size = f"n = {n:,}" if n < 10**12 else "n above 10¹²"
    raise TooLong(f"{what} with {size} on {points:,} points is above the limit; {advice}")
