"""`cvartheory check`."""

from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Annotated

import typer

from cvartheory.arithmetic.rationals import show
from cvartheory.cli import options
from cvartheory.cli.output import print_json, print_rows


def command(
    certificate: Annotated[
        Path,
        typer.Argument(help="A counterexample or a proof, from a report's certificates or proofs folder."),
    ],
    claims: options.Claims = None,
    paper: options.Paper = None,
    seconds: Annotated[str, typer.Option(help="How long the check may take.", metavar="FLOAT")] = "120",
    json: options.Json = False,
) -> None:
    """Check a saved counterexample or proof again, in arithmetic that has no rounding error."""
    # These give a formula its extrema, its roots, and the CVaR, Kinf and the like.
    import cvartheory.calculus.extrema
    import cvartheory.calculus.roots
    import cvartheory.cases  # noqa: F401
    from cvartheory.cli.sources import Source
    from cvartheory.cli.user_code import diverted
    from cvartheory.verdicts.certificate import MAX_BYTES, check

    with certificate.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    with diverted():
        known = cache(lambda: Source.of(claims, paper).known())
        ruling = check(data, known, retrace=bool(claims or paper), seconds=options.seconds(seconds))
    sides = ruling.outcome.sides(12) if ruling.outcome and ruling.outcome.relation else None
    formula = ruling.formula
    if json:
        found = {"claim": ruling.claim, "valid": ruling.valid, "reason": ruling.reason}
        found |= {"statement": ruling.statement, "formula": formula.text, "latex": formula.latex}
        found |= {"amended": ruling.amended} if ruling.amended else {}
        print_json(found | (asdict(sides) if sides else {}))
    else:
        rows = [("claim", f"{ruling.claim} {ruling.amended}")]
        if ruling.statement != formula.latex:
            rows.append(("statement", ruling.statement))
        parts = formula.text.splitlines() or [f"none, so the code itself is checked: {formula.missing}"]
        rows += [("" if i else "formula", part) for i, part in enumerate(parts)]
        rows.append(("valid" if ruling.valid else "rejected", ruling.reason))
        if sides:
            claimed = f"{sides.left} {sides.relation} {sides.right}{sides.gap}"
            rows += [("case", show(sides.case)), ("claimed", claimed)]
        print_rows(rows)
    raise typer.Exit(0 if ruling.valid else 1)
