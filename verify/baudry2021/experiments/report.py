"""The report of `cvartheory reproduce`."""

import tomllib
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Any

from cvartheory._checks import Array
from cvartheory.bandits.problem import as_problem
from cvartheory.engine.evidence import Chart, Table
from cvartheory.report import bandit_charts
from cvartheory.report.pages import FORMAT, versions
from cvartheory.report.sections import Section, write_sections
from cvartheory.verify.baudry2021.experiments import instances
from cvartheory.verify.baudry2021.experiments.agreement import DATA, RULE, Cell
from cvartheory.verify.baudry2021.experiments.cells import YIELD_RESAMPLES
from cvartheory.verify.baudry2021.experiments.runs import RESAMPLES, Job
from cvartheory.verify.baudry2021.experiments.settings import OTHER_ARMS, YIELD_TABLE
from cvartheory.verify.baudry2021.paper import PAPER

_SOURCE = f"The tables of {PAPER.citation}, beside our own runs. Nothing is tuned to them."
_FLOOR = (
    "The paper does not define CVaR-UCB. Ours lowers the empirical CDF by √(log(2T²)/(2n)) with a floor at "
    "0, as the authors’ released DSSAT code does. We also try it with no floor, so that the lowest reward "
    "takes a negative mass, which explores more. We found that variant, and the other α of mixture-1, by "
    "looking at the cells that differ, so they are explanations and never count as agreement."
)
_OURS = (
    "The paper’s experiment cannot be rerun, since its arms appear only in a figure. Its numbers stand "
    "here for scale alone. Our q1 to q5 put on i/10, for i = 0 to 10, a mass in proportion to "
    f"{instances.OUR_WEIGHTS}."
)
_BOOTSTRAP = (
    f"Our standard errors include the uncertainty of our yields, from {RESAMPLES} bootstrap resamples of "
    "the seasons. That part is itself rough, and can come out as 0. The paper calls its parentheses "
    "standard deviations, but for CVaR-UCB and B-CVTS they are near the width of a 95% interval for the "
    "mean."
)


def _row(cell: Cell) -> list[str]:
    places = 2 if cell.standard_error < 1 else 1
    ours = f"{cell.value:.{places}f} ± {cell.standard_error:.{places}f}"
    verdict = {"agrees": "✓ ", "differs": "✗ "}.get(cell.verdict, "") + cell.verdict
    return [cell.row, cell.column, cell.paper, ours, f"{cell.deviation:.1f}", verdict]


def tables_of(name: str, cells: list[Cell]) -> list[Table]:
    """The stated setting, then each variant."""
    header = ["row", "column", "paper", "ours ± standard error", "our standard deviation", "verdict"]
    shown = [i for i in range(len(header)) if name != YIELD_TABLE or i != 4]
    what = "seasons" if name == YIELD_TABLE else "runs"
    return [
        Table(
            f"Also tried: {variant}." if variant else f"{name}, from {cells[0].runs:,} {what}.",
            [header[i] for i in shown],
            [[_row(cell)[i] for i in shown] for cell in cells if cell.variant == variant],
        )
        for variant in dict.fromkeys(cell.variant for cell in cells)
    ]


def overview(cells: dict[str, list[Cell]]) -> Table:
    rows = []
    for name, its in cells.items():
        counts = Counter(cell.verdict for cell in its if not cell.variant)
        differing = {
            (cell.row, cell.column) for cell in its if not cell.variant and cell.verdict == "differs"
        }
        explained = differing & {(cell.row, cell.column) for cell in its if cell.verdict == "agrees"}
        numbers = [counts["agrees"], counts["differs"], len(explained)]
        rows.append([name, *(["not rerun", "", ""] if name in OTHER_ARMS else map(str, numbers))])
    return Table("Cells of each table.", ["table", "agree", "differ", "of which a variant agrees"], rows)


def _charts(name: str, regrets: dict[Job, Array]) -> list[Chart]:
    if name == YIELD_TABLE:
        by_level = bandit_charts.cvar_chart(instances.planting_days(7), " in t/ha")
        return [bandit_charts.distribution_chart(instances.yields(), "yield in kg/ha"), by_level]
    jobs = [job for job in regrets if job.table == name and not job.bootstrap and not job.setting.variant]
    charts = []
    if name in ("multinomial-1", "mixture-4", "mixture-5"):
        charts.append(bandit_charts.cvar_chart(jobs[0].setting.arms()))
    for job in jobs:
        setting, unit = job.setting, " in t/ha" * (job.setting.kind == "estimated")
        curves = {policy: regrets[job][:, i] for i, policy in enumerate(setting.policies)}
        label = f"α = {setting.alpha}"
        charts.append(bandit_charts.regret_chart(job.times, curves, label, unit))
        if name == "multinomial-1":
            thompson = {"m-cvts": curves["m-cvts"]}
            slope = as_problem(setting.arms(), setting.alpha, setting.upper).slope
            charts.append(bandit_charts.bound_chart(job.times, thompson, slope, label))
    return charts


def summarise(cells: dict[str, list[Cell]], seed: int) -> dict[str, Any]:
    """The content of results.json."""
    tables = {
        name: [asdict(cell) | {"allowance": cell.allowance, "verdict": cell.verdict} for cell in its]
        for name, its in cells.items()
    }
    return {"format": FORMAT, "seed": seed, "rule": RULE, "tables": tables, "versions": versions()}


def write_tables(folder: Path, cells: dict[str, list[Cell]], regrets: dict[Job, Array], seed: int) -> None:
    notes = tomllib.loads((DATA / "notes.toml").read_text("utf-8"))
    opening = [f"{_SOURCE} The seed is {seed}.", RULE, _FLOOR]
    sections = [Section("tables", "The paper’s experiments, run again", opening, [overview(cells)])]
    for name, its in cells.items():
        note = notes[name]
        paragraphs = [note.get("about", _OURS)]
        if name == YIELD_TABLE:
            paragraphs.append(f"Standard errors come from {YIELD_RESAMPLES} bootstrap resamples.")
        elif name.startswith("dssat"):
            paragraphs.append(_BOOTSTRAP)
        if any(cell.verdict == "differs" and not cell.variant for cell in its):
            causes = [*(notes["causes"][key] for key in note.get("causes", ())), note.get("cause", "")]
            paragraphs.append(" ".join(["Some cells differ.", *causes]))
        sections.append(
            Section(name, note["title"], paragraphs, tables_of(name, its), _charts(name, regrets))
        )
    write_sections(folder, sections, summarise(cells, seed))
