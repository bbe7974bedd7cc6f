"""The Kullback–Leibler divergence."""

from collections.abc import Iterable

from cvartheory.arithmetic import operations
from cvartheory.arithmetic.enclosure import Enclosure, computed
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.names import named
from cvartheory.interface.errors import BadInput


def _masses(law: Number | Iterable[Number]) -> list[Number]:
    if isinstance(law, Iterable) and not isinstance(law, str):
        return list(law)
    return [law, 1 - Enclosure(law)]


@named()
def kl(p: Number | Iterable[Number], q: Number | Iterable[Number]) -> Enclosure:
    """The Kullback–Leibler divergence from p to q, with 0·log 0 = 0.

    Two numbers stand for Bernoulli laws, and two sequences for laws on the same points. The result is
    infinite if q gives no mass to a point that p does.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.kl(0.5, 0.5), ct.kl([1, 0], [0.5, 0.5])
    (0, [0.693147180559, 0.693147180560])
    """
    ps, qs = _masses(p), _masses(q)
    if len(ps) != len(qs):
        raise BadInput(f"p and q must have the same length, got {len(ps)} and {len(qs)}")
    terms = (computed(operations.relative_entropy, a, b) for a, b in zip(ps, qs, strict=True))
    return sum(terms, Enclosure(0))
