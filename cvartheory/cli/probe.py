"""`cvartheory probe`."""

from dataclasses import asdict
from fractions import Fraction
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import cvartheory as ct
from cvartheory.arithmetic.rationals import parse, parse_whole
from cvartheory.claims.claim import definition_of
from cvartheory.claims.collecting import look_up
from cvartheory.cli import options
from cvartheory.cli.output import note, print_either, print_json, print_rows
from cvartheory.cli.sources import Source
from cvartheory.cli.user_code import diverted
from cvartheory.interface.checks import count, real
from cvartheory.interface.display import formula_row, rows
from cvartheory.interface.errors import BadInput
from cvartheory.storage.atomic import require_folder

SWEEP = "NAME=LOW:HIGH[:COUNT][:log] or NAME=A,B,C. Give it once for a curve, or twice for a heat map."
_CLAIM = 'An inequality such as "log(1+x) <= x", or the id of a claim.'


def _named(flag: str, texts: list[str] | None) -> dict[str, str]:
    pairs = [text.partition("=") for text in texts or ()]
    given = {name: value for name, _, value in pairs if name and value}
    if len(given) < len(pairs):
        raise BadInput(f"{flag} takes NAME=VALUE, once for each name, got {' '.join(texts or ())}")
    return {name.strip(): value for name, value in given.items()}


def _range(name: str, text: str, whole: bool) -> list[Fraction] | list[int]:
    from cvartheory.report.probe import MAX_CELLS

    flag = f"--sweep {name}"
    if ":" not in text:
        return options.numbers(flag, text)
    parts = text.removesuffix(":log").split(":")
    if len(parts) not in (2, 3):
        raise BadInput(f"--sweep takes {SWEEP} Got {name}={text}")
    low, high = parse(flag, parts[0]), parse(flag, parts[1])
    for end in (low, high):
        real(flag, end)
    size = parse_whole(flag, parts[2]) if len(parts) == 3 else 21
    steps = count(f"the count of {flag}", size, MAX_CELLS, "use a coarser grid", least=2) - 1
    if not text.endswith(":log"):
        values = [low + (high - low) * i / steps for i in range(steps + 1)]
    elif low > 0 and high > 0:
        inside = (low ** (1 - i / steps) * high ** (i / steps) for i in range(1, steps))
        values = [low, *(Fraction(f"{value:.6g}") for value in inside), high]
    else:
        raise BadInput(f"{flag} needs positive ends for a log scale, got {text}")
    return [*map(round, values)] if whole else values


def command(
    id: Annotated[str, Argument(help=_CLAIM, metavar="INEQUALITY | ID")],
    sweep: Annotated[list[str] | None, Option(help=f"The input to vary, as {SWEEP}")] = None,
    support: Annotated[str | None, Option(help="The points, such as 0,0.5,1.")] = None,
    beta: Annotated[str | None, Option(help="The Dirichlet parameters, such as 3,4,3.")] = None,
    probs: Annotated[str | None, Option(help="The probabilities, for a claim on a law.")] = None,
    alpha: Annotated[str | None, Option(help="The risk level, in (0, 1].")] = None,
    c: Annotated[str | None, Option("--c", help="The level that the CVaR must reach.")] = None,
    others: Annotated[list[str] | None, Option("--set", help="Any other input, such as eta=0.1.")] = None,
    given: options.Given = None,
    integers: options.Integers = None,
    macros: options.Macros = None,
    out: Annotated[Path, Option(help="A .png, .pdf or .svg file, with a CSV beside it.")] = Path("probe.png"),
    worst: Annotated[bool, Option("--worst", help="Search for the tightest case instead.")] = False,
    effort: options.Effort = "quick",
    seed: options.Seed = 0,
    claims: options.Claims = None,
    paper: options.Paper = None,
    json: options.Json = False,
) -> None:
    """Plot a bound against the true value while one or two inputs vary, and save the numbers."""
    from cvartheory.claims.text_claim import claim_or_text, is_inequality, with_names
    from cvartheory.report.probe import PICTURES, table, whole_axes

    options.refuse_unknown(id)
    flags = {"support": support, "beta": beta, "probs": probs, "alpha": alpha, "c": c}
    fixed = {name: text for name, text in flags.items() if text is not None} | _named("--set", others)
    swept, text = _named("--sweep", sweep), (given or [], options.names(integers), macros)
    if not claims and not paper and is_inequality(id):
        claim, spelt = with_names([*fixed, *swept], id, *text)
        fixed, swept = ({spelt[name]: value for name, value in one.items()} for one in (fixed, swept))
    else:
        claim = claim_or_text(look_up(Source.of(claims, paper).known(), id), *text)
    if worst:
        if fixed or sweep:
            raise BadInput("--worst searches over every input, so it takes no fixed input and no --sweep")
        with diverted():
            found = ct.tightest(claim, effort=effort, seed=seed)
        print_either(json, asdict(found), rows(found))
        return

    if out.suffix.lower() not in PICTURES:
        raise BadInput(f"--out must end in {', '.join(PICTURES)}, got {out}")
    require_folder(out.parent)
    instance = {name: text.split(",") if "," in text else text for name, text in fixed.items()}
    whole = whole_axes(definition_of(claim))
    ranges = {name: _range(name, text, name in whole) for name, text in swept.items()}
    with diverted():
        result = ct.probe(claim, ranges or None, **instance)
    for path in (out.with_suffix(".csv"), out):
        result.save(path)
    if json:
        names = ("truth", "bound", "ratio", "log10_truth", "log10_bound", "log10_ratio", "status")
        axes = {name: values.tolist() for name, values in result.axes.items()}
        print_json(
            {"id": result.id, "formula": result.formula, "axes": axes}
            | {name: getattr(result, name).tolist() for name in names}
        )
    else:
        is_short = result.status.size <= 60
        if is_short and result.formula:
            print_rows(formula_row(result.formula))
        print_rows(table(result, 4) if is_short else rows(result))
    note(f"Wrote {out} and {out.with_suffix('.csv')}")
