"""The search over a Hypothesis strategy that is no family. Hypothesis draws and shrinks its cases."""

import contextlib
import math
import threading
from collections.abc import Callable
from typing import Any
from unittest import mock

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis.errors import Unsatisfiable
from hypothesis.internal.conjecture import providers
from hypothesis.strategies import SearchStrategy

from cvartheory.claims.foreign import encode
from cvartheory.claims.outcome import Outcome, Status

_LOCK = threading.RLock()


class _Found(Exception):
    """Ends Hypothesis's generation, and has it shrink the case."""


def hunt(
    strategy: SearchStrategy[object], attempt: Callable[[object], Outcome], examples: int, seed: int
) -> None:
    """`attempt` receives each case in its encoded form."""

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=examples,
        phases=[Phase.generate, Phase.target, Phase.shrink],
        database=None,
        deadline=None,
        derandomize=False,
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @hypothesis.given(strategy)
    def check(drawn: object) -> None:
        outcome = attempt(encode(drawn))
        hypothesis.assume(outcome.status != Status.SKIPPED)
        if outcome.status >= Status.VIOLATED:
            raise _Found
        if math.isfinite(outcome.score):
            hypothesis.target(outcome.score)

    # Hypothesis sometimes draws the literals of whichever modules are loaded. That would feed it
    # counterexamples written in the code, and make its cases depend on more than the seed. It has no
    # setting for this, which is why pyproject.toml caps its version.
    constants: Any = {"_get_local_constants": providers.Constants, "CONSTANTS_CACHE": {}}
    with _LOCK, mock.patch.multiple(providers, **constants), contextlib.suppress(_Found, Unsatisfiable):
        check()
