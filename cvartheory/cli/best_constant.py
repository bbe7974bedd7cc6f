"""`cvartheory best-constant`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

import cvartheory as ct
from cvartheory.claims.collecting import look_up
from cvartheory.cli import options
from cvartheory.cli.output import print_either
from cvartheory.cli.sources import Source
from cvartheory.cli.user_code import diverted
from cvartheory.interface.display import rows
from cvartheory.storage.atomic import require_folder, safe_name, write_atomically

_CLAIM = 'An inequality such as "log(z)^2 <= C*(z + 1/z)", or the id of a claim.'
_OUT = Path("reports/latest/constants")


def command(
    claim: Annotated[str, Argument(help=_CLAIM, metavar="INEQUALITY | ID")],
    constant: Annotated[
        str | None, Argument(help="The constant's name. The default is the claim's own, or C in text.")
    ] = None,
    given: options.Given = None,
    integers: options.Integers = None,
    macros: options.Macros = None,
    against: Annotated[str | None, Option(help="The input against which to plot it, such as n.")] = None,
    effort: options.Effort = "quick",
    seed: options.Seed = 0,
    seconds: Annotated[str, Option(help="A limit on the time.", metavar="FLOAT")] = "300",
    out: Annotated[Path, Option(help="The folder for the certificates and the plot.")] = _OUT,
    claims: options.Claims = None,
    paper: options.Paper = None,
    json: options.Json = False,
) -> None:
    """Find the best value of a constant, refute a bolder one, and try to prove a safer one."""
    from cvartheory.claims.text_claim import is_inequality
    from cvartheory.report.figures import render
    from cvartheory.verdicts.constants.result import variants_of

    options.refuse_unknown(claim, constant or "")
    is_text = not claims and not paper and is_inequality(claim)
    chosen = claim if is_text else look_up(Source.of(claims, paper, [claim]).known(), claim)
    require_folder(out)
    with diverted():
        best = ct.best_constant(
            chosen,
            constant,
            against=against,
            effort=effort,
            seed=seed,
            seconds=options.seconds(seconds),
            given=given or (),
            integers=options.names(integers),
            macros=macros,
        )
    stem = safe_name(f"{best.id} {' '.join(given or ())}".strip())
    files = {}
    for label, variant in variants_of(best).items():
        if variant.certificate:
            files[label] = out / f"{stem}.{label}.json"
            variant.save(files[label])
    if best.growth and len(best.growth.x) > 1:
        files["plot"] = out / f"{stem}.png"
        write_atomically(files["plot"], render(best.figure, "png"))
    content = asdict(best) | {"files": {label: str(path) for label, path in files.items()}}
    print_either(json, content, [*rows(best), *(("saved", path) for path in files.values())])
    stands = best.safer and best.safer.verdict in ("proved", "supported")
    raise Exit(0 if stands and not (best.growth and best.growth.unbounded) else 1)
