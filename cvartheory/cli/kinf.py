"""`cvartheory kinf`."""

from typing import Annotated

from typer import Option

import cvartheory as ct
from cvartheory._display import rows
from cvartheory.arithmetic.rationals import parse
from cvartheory.cli import options
from cvartheory.cli.output import print_json, print_rows


def command(
    support: options.Support,
    probs: Annotated[str, Option(help="Their probabilities, such as 0.3,0.4,0.3 or 1/3,2/3.")],
    alpha: options.Alpha,
    c: options.Level,
    upper: Annotated[str | None, Option(help="Allow alternatives on anything up to this bound.")] = None,
    method: Annotated[str, Option(help="dual or primal.")] = "dual",
    digits: Annotated[int | None, Option(help="Work to this many digits.")] = None,
    json: options.Json = False,
) -> None:
    """Kinf of a discrete law, with its enclosure."""
    from cvartheory.divergence.result import decimals

    law = ct.Discrete(options.numbers("--support", support), options.numbers("--probs", probs))
    bound = None if upper is None else parse("--upper", upper)
    result = ct.kinf(law, parse("--c", c), parse("--alpha", alpha), upper=bound, method=method, digits=digits)
    if not json:
        print_rows(rows(result))
        return
    values = decimals(result) if digits else (result.value, result.lower_bound, result.upper_bound)
    y, multiplier = (None if number is None else float(number) for number in (result.y, result.multiplier))
    print_json(
        dict(zip(("value", "lower_bound", "upper_bound"), values, strict=True), y=y, multiplier=multiplier)
    )
