"""Lambert's W."""

from cvartheory.arithmetic.enclosure import Enclosure, computed
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.functions.entry import whole
from cvartheory.arithmetic.functions.exponential import e
from cvartheory.arithmetic.names import named
from cvartheory.interface.errors import BadInput, NoValue
from cvartheory.kernel.functions import lambert


@named()
def lambertw(x: Number, branch: Number = 0) -> Enclosure:
    """Lambert's W, which is a number w with w·exp(w) = x.

    Branch 0 gives the solution w ≥ −1, for x ≥ −1/e. Branch −1 gives the one below −1, for −1/e < x < 0.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.lambertw(1), ct.lambertw(-0.1, branch=-1)
    ([0.567143290409, 0.567143290410], [-3.57715206396, -3.57715206395])
    """
    if (which := whole(branch)) not in (0, -1):
        raise BadInput(f"the branch of lambertw must be 0 or -1, got {branch}")
    try:
        return computed(lambert(which or 0), e * x)
    except NoValue:
        raise NoValue("lambertw needs x ≥ −1/e, and −1/e < x < 0 on the branch −1") from None
