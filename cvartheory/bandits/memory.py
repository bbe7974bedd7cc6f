"""How many runs fit in memory at once."""

import math
import os
import sys
from pathlib import Path

from cvartheory.interface.errors import BadInput

_ASKED_ABOVE = 10**7  # bytes; a smaller run is never refused


def _limit() -> float:
    """The bytes that this process may use: the least of the machine's, its container's and its own limit."""
    if sys.platform == "win32":
        return math.inf
    import resource

    own_limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), own_limit]
    container = Path("/sys/fs/cgroup/memory.max")
    if container.exists() and (text := container.read_text().strip()).isdigit():
        limits.append(int(text))
    return min(limit for limit in limits if limit > 0)


def runs_that_fit(needed: float) -> int:
    """For runs of `needed` bytes each. It raises if not even one does."""
    if needed < _ASKED_ABOVE:
        return sys.maxsize
    if needed > (limit := _limit()):
        raise BadInput(
            f"one run needs about {needed / 1e9:.2g} GB of memory, and this process may use "
            f"{limit / 1e9:.2g} GB; use a shorter horizon, or method='skip'"
        )
    return max(int(min(0.8 * limit / needed, sys.maxsize)), 1)
