"""`cvartheory list`."""

from cvartheory.cli import options
from cvartheory.cli.output import print_either
from cvartheory.cli.sources import Source
from cvartheory.cli.user_code import diverted


def command(claims: options.Claims = None, paper: options.Paper = None, json: options.Json = False) -> None:
    """Show the id of each claim, with a line on what it says."""
    chosen = Source.of(claims, paper).select(None)
    with diverted():
        found = [{"id": c.id, "title": c.title, "statement": c.statement, "expect": c.expect} for c in chosen]
    print_either(json, found, [(one["id"], one["title"] or one["statement"]) for one in found])
