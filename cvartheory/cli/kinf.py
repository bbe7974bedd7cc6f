"""`cvartheory kinf`."""

from fractions import Fraction
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import cvartheory as ct
from cvartheory.arithmetic.rationals import Json, parse
from cvartheory.cli import options, samples
from cvartheory.cli.output import note, print_either
from cvartheory.interface import checks
from cvartheory.interface.display import rows
from cvartheory.interface.errors import BadInput
from cvartheory.tables.cells import Reading


def _as_json(result: "ct.KinfResult", digits: int | None) -> Json:
    from cvartheory.divergence.result import decimals

    values = decimals(result) if digits else (result.value, result.lower_bound, result.upper_bound)
    y, multiplier = (None if number is None else float(number) for number in (result.y, result.multiplier))
    return dict(zip(("value", "lower_bound", "upper_bound"), values, strict=True), y=y, multiplier=multiplier)


@samples.reads_a_table
def command(
    reading: Reading,
    alpha: options.Alpha,
    file: Annotated[Path | None, Argument(help=f"{samples.FILE} It takes the place of --support.")] = None,
    support: Annotated[str | None, Option(help="The points, such as 0,0.5,1.")] = None,
    probs: Annotated[str | None, Option(help="Their probabilities, such as 0.3,0.4,0.3 or 1/3,2/3.")] = None,
    c: Annotated[
        str | None, Option("--c", help="The CVaR to reach. For a file, the default is the best arm's.")
    ] = None,
    upper: Annotated[str | None, Option(help="Let the other law take any values up to this bound.")] = None,
    method: Annotated[str, Option(help="How to compute Kinf: dual or primal.")] = "dual",
    digits: Annotated[int | None, Option(help="Give this many digits, with proven bounds.")] = None,
    json: options.Json = False,
) -> None:
    """Compute Kinf, the least divergence to a law whose CVaR reaches a level, with bounds on it."""
    from cvartheory.distributions.rational import rational_cvar

    checks.level(level := parse("--alpha", alpha))
    bound = None if upper is None else parse("--upper", upper)
    settings: Json = {"upper": bound, "method": method, "digits": digits}
    if file is None and support is not None and probs is not None and c is not None:
        law = ct.Discrete(options.numbers("--support", support), options.numbers("--probs", probs))
        result = ct.kinf(law, parse("--c", c), level, **settings)
        print_either(json, _as_json(result, digits), rows(result))
        return
    if file is None or support is not None or probs is not None:
        raise BadInput("kinf takes either a file, or all of --support, --probs and --c")

    arms = samples.load(file, reading)
    samples.require_one_unit(reading)
    laws: Json = {name: sorted(map(checks.typed, one)) if digits else one for name, one in arms.items()}
    if c is not None:
        target = parse("--c", c)
    elif digits:
        target = max(rational_cvar(law, [1] * len(law), level) for law in laws.values())
    else:  # that level is a float, so no other input need be exact
        target = max(ct.cvar(values, level) for values in arms.values())
        level, settings["upper"] = Fraction(float(level)), bound and checks.real("upper", bound)
    found = {name: _as_json(ct.kinf(law, target, level, **settings), digits) for name, law in laws.items()}
    if c is None:
        note(f"note: the level is the best CVaR, {float(target):g}; see --c")
    if upper is None:
        note("note: each arm is compared only with laws that stay under its own largest value; see --upper")
    lines = [(name, k["value"], f"[{k['lower_bound']}, {k['upper_bound']}]") for name, k in found.items()]
    print_either(json, found, [("arm", "Kinf", "enclosure"), *lines])
