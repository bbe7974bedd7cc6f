"""`cvartheory prove`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import cvartheory as ct
from cvartheory.cli import options
from cvartheory.cli.output import print_json, print_rows
from cvartheory.interface.display import rows
from cvartheory.interface.errors import BadInput


def _chosen(
    words: list[str],
    given: list[str],
    integers: list[str],
    macros: Path | None,
    claims: Path | None,
    paper: str | None,
    has_lemmas: bool,
) -> "list[ct.Claim]":
    from cvartheory.claims.amending import is_unnamed
    from cvartheory.claims.claim import definition_of
    from cvartheory.claims.text_claim import is_inequality, text_claim
    from cvartheory.cli.sources import Source
    from cvartheory.verdicts.variant import can_be_proved

    if (has_lemmas or not (claims or paper)) and any(map(is_inequality, words)):
        options.refuse_unknown(*words)
        if len(words) > 1:
            raise BadInput("give one inequality, in quotes, and put --given before each hypothesis")
        return [text_claim(words[0], given, integers, macros)]
    if given or integers or macros:
        raise BadInput(
            '--given, --integers and --macros belong to an inequality in text, such as "log(1+x) <= x"'
        )
    chosen = Source.of(claims, paper, words).select(words)
    provable = [
        one for one in chosen if can_be_proved(definition_of(one)) and not is_unnamed(definition_of(one))
    ]
    return provable if provable and not words else chosen


def command(
    ids: Annotated[
        list[str] | None,
        typer.Argument(
            help='An inequality such as "log(1+x) <= x", or the ids of claims. The default is every claim '
            "about single numbers or short vectors.",
            metavar="[INEQUALITY | IDS]...",
        ),
    ] = None,
    given: options.Given = None,
    integers: options.Integers = None,
    macros: options.Macros = None,
    using: Annotated[
        list[str] | None,
        typer.Option(
            help="A lemma to prove first and then use: an inequality, the id of a claim or a saved proof. "
            "Repeat it for more."
        ),
    ] = None,
    seconds: Annotated[str, typer.Option(help="About how long to try each claim.", metavar="FLOAT")] = "60",
    out: Annotated[Path, typer.Option(help="The folder for the certificates.")] = Path(
        "reports/latest/proofs"
    ),
    claims: options.Claims = None,
    paper: options.Paper = None,
    json: options.Json = False,
) -> None:
    """Prove or refute an inequality, or each claim, on its whole range, and save a certificate."""
    from cvartheory.cli.sources import Source
    from cvartheory.cli.user_code import diverted
    from cvartheory.storage.atomic import require_folder, safe_name

    chosen = _chosen(ids or [], given or [], options.names(integers), macros, claims, paper, bool(using))
    own = Source.of(claims, paper).known() if using and (claims or paper) else {}
    lemmas = [own.get(lemma, lemma) for lemma in using or []]
    require_folder(out)
    found, expected = [], True
    for claim in chosen:
        with diverted():
            result = ct.prove(
                claim, options.seconds(seconds), using=lemmas, macros=macros if lemmas else None
            )
        path = out / f"{safe_name(claim.id)}.json" if result.certificate else None
        if path:
            result.save(path)
        found.append(
            asdict(result) | {"certificate": path and str(path), "counterexample": result.counterexample}
        )
        if result.verdict != ("proved" if claim.expect == "supported" else claim.expect):
            expected = False
        if not json:
            saved = [("certificate", path)] if path else []
            print_rows([*rows(result), *saved, ("", "")])
    if json:
        print_json(found)
    raise typer.Exit(0 if expected else 1)
