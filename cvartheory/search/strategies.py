"""The search over a Hypothesis strategy that is no family. Hypothesis draws and shrinks its cases."""

import contextlib
import math
import threading
from typing import Any
from unittest import mock

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis.errors import Unsatisfiable
from hypothesis.internal.conjecture import providers

from cvartheory.claims.foreign import encode
from cvartheory.claims.outcome import Status, failure
from cvartheory.search.record import Search

_LOCK = threading.RLock()


class _Found(Exception):
    """Ends Hypothesis's generation, and has it shrink the case."""


def search_a_strategy(search: Search, seed: int) -> None:
    strategy: Any = search.claim.over

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=math.ceil((search.effort.drawn + search.effort.refined // 2) * search.claim.share),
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
        outcome = search.attempt(encode(drawn))
        assert outcome is not None
        hypothesis.assume(outcome.status != Status.SKIPPED)
        if outcome.status >= Status.VIOLATED:
            search.elites["shrunk"] = outcome
            raise _Found
        if math.isfinite(outcome.score):
            hypothesis.target(outcome.score)

    # Hypothesis sometimes draws the literals of whichever modules are loaded. That would feed it
    # counterexamples written in the code, and make its cases depend on more than the seed. It has no
    # setting for this, which is why pyproject.toml caps its version.
    constants: Any = {"_get_local_constants": providers.Constants, "CONSTANTS_CACHE": {}}
    try:
        with _LOCK, mock.patch.multiple(providers, **constants), contextlib.suppress(_Found, Unsatisfiable):
            check()
    except Exception as error:  # the strategy itself failed
        search.error = failure(search.claim, error, None)
