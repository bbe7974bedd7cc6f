"""`cvartheory prove`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import cvartheory as ct
from cvartheory._display import rows
from cvartheory.cli import options
from cvartheory.cli.output import print_json, print_rows


def command(
    ids: Annotated[
        list[str] | None,
        typer.Argument(help="The ids of the claims. The default is all about single numbers."),
    ] = None,
    seconds: Annotated[float, typer.Option(help="About how long to try each claim.")] = 60,
    out: Annotated[Path, typer.Option(help="The folder for the certificates.")] = Path(
        "reports/latest/proofs"
    ),
    claims: options.Claims = None,
    paper: options.Paper = None,
    json: options.Json = False,
) -> None:
    """Prove or refute each claim on its whole range, and save a certificate."""
    from cvartheory.cli.sources import Source
    from cvartheory.cli.user_code import diverted
    from cvartheory.engine.prover.tracing import has_box
    from cvartheory.storage.atomic import require_folder, safe_name

    chosen = Source.of(claims, paper, ids).select(ids)
    chosen = chosen if ids else [claim for claim in chosen if has_box(claim)] or chosen
    require_folder(out)
    found, expected = [], True
    for claim in chosen:
        with diverted():
            result = ct.prove(claim, seconds)
        path = out / f"{safe_name(claim.id)}.json" if result.certificate else None
        if path:
            result.save(path)
        found.append(
            asdict(result) | {"certificate": path and str(path), "counterexample": result.counterexample}
        )
        expected &= result.verdict == {"supported": "proved"}.get(claim.expect, claim.expect)
        if not json:
            print_rows([*rows(result), *([("certificate", path)] if path else []), ("", "")])
    if json:
        print_json(found)
    raise typer.Exit(0 if expected else 1)
