"""Python's garbage collector walks every live object again and again while a job makes many of them."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collecting_seldom(objects: int = 200_000) -> Iterator[None]:
    """Collect only after that many new objects."""
    first, *others = gc.get_threshold()
    if not 0 < first < objects:  # such as inside another call, which will put the threshold back
        yield
        return
    gc.set_threshold(objects, *others)
    try:
        yield
    finally:
        gc.set_threshold(first, *others)
