"""`cvartheory list`."""

from cvartheory.cli import options
from cvartheory.cli.output import print_json, print_rows


def command(claims: options.Claims = None, paper: options.Paper = None, json: options.Json = False) -> None:
    """Show the id of each claim, with a line on what it says."""
    from cvartheory.cli.sources import Source

    found = Source.of(claims, paper).select(None)
    if json:
        print_json(
            [{"id": c.id, "title": c.title, "statement": c.statement, "expect": c.expect} for c in found]
        )
    else:
        print_rows([(claim.id, claim.title or claim.statement) for claim in found])
