"""The report of `cvartheory reproduce`."""

import math
import tomllib
from collections import Counter
from dataclasses import asdict
from pathlib import Path

from cvartheory.arithmetic.rationals import Json
from cvartheory.bandits.problem import as_problem
from cvartheory.claims.evidence import Chart, Table
from cvartheory.interface.checks import Array
from cvartheory.report import bandit_charts
from cvartheory.report.pages import FORMAT, Section, versions, write_sections
from cvartheory.verify.baudry2021.experiments import instances
from cvartheory.verify.baudry2021.experiments.cells import RULE, YIELD_RESAMPLES, Cell
from cvartheory.verify.baudry2021.experiments.runs import RESAMPLES, Runs
from cvartheory.verify.baudry2021.experiments.settings import OTHER_ARMS, YIELD_TABLE
from cvartheory.verify.baudry2021.paper import PAPER

_SOURCE = (
    f"The paper is {PAPER.citation}. This report runs its experiments again, and sets each figure in its "
    "tables beside ours. We call such a figure a cell. Nothing is tuned to match the paper."
)
_TERMS = (
    "In each round of an experiment, a policy pulls one of several arms and receives a random reward. Arms "
    "are ranked by their CVaR, which is the mean of the lowest fraction α of their rewards. An arm’s gap is "
    "the best CVaR minus its own, and the regret is the sum of the gaps of the arms pulled in T rounds. "
    "M-CVTS and B-CVTS are the paper’s Thompson Sampling policies. U-UCB and CVaR-UCB are their rivals, "
    "which pull the arm with the highest upper confidence bound. Unless a table says otherwise, a cell is "
    "the mean regret at T = 10,000."
)
_FLOOR = (
    "Where cells differ, we also try variants of the stated experiment. The main one concerns CVaR-UCB, "
    "which the paper does not define. After n pulls of an arm, ours lowers the empirical distribution "
    "function by √(log(2T²)/(2n)) but not below 0, as the authors’ released code for the crop experiment "
    "does. The variant “with no floor” lets it go below 0, which explores more. We found that variant, and "
    "the other α of mixture-1, by looking at the cells that differ. So a variant may explain a difference, "
    "but it never counts as agreement."
)
_OURS = (
    "The paper’s experiment cannot be rerun, since its arms appear only in a figure. Its numbers are shown "
    "only to give the scale. Our own arms q1 to q5 have the rewards i/10, for i = 0 to 10, with "
    f"probabilities in proportion to {instances.OUR_WEIGHTS}."
)
_BOOTSTRAP = (
    f"Our standard errors include the uncertainty of our yields, which is estimated from {RESAMPLES} "
    "bootstrap resamples of the seasons. That estimate is rough, and can come out as 0. It is roughest for "
    "B-CVTS, whose runs vary widely, so a verdict on B-CVTS can change with the seed, and “differs” is weak "
    "evidence there. The paper says that its figures in parentheses are standard deviations, but for "
    "CVaR-UCB and B-CVTS they are close to the width of a 95% interval for the mean."
)


def _row(cell: Cell, with_deviation: bool) -> list[str]:
    error = cell.standard_error
    places = max(2, -math.floor(math.log10(error))) if 0 < error < 1 else 1
    ours = [f"{cell.value:.{places}f} ± {error:.{places}f}"]
    if with_deviation:
        ours.append(f"{cell.deviation:.1f}")
    verdict = {"agrees": "✓ ", "differs": "✗ "}.get(cell.verdict, "") + cell.verdict
    return [cell.row, cell.column, cell.paper, *ours, verdict]


def tables_of(name: str, cells: list[Cell]) -> list[Table]:
    """A table for the experiment as the paper states it, and then one for each variant."""
    if name == YIELD_TABLE:
        what, header = "seasons", ["planting day", "level", "paper", "ours ± standard error", "verdict"]
    else:
        what = "runs"
        header = ["setting", "policy", "paper", "ours ± standard error", "our standard deviation", "verdict"]
    tables, stated = [], f"The table {name}, from {cells[0].runs:,} {what}."
    for variant in dict.fromkeys(cell.variant for cell in cells):
        caption = f"A variant of {name}: {variant}." if variant else stated
        rows = [_row(cell, with_deviation=name != YIELD_TABLE) for cell in cells if cell.variant == variant]
        tables.append(Table(caption, header, rows))
    return tables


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
    header = ["table", "cells that agree", "cells that differ", "of those, matched by a variant"]
    return Table("How many cells of each table agree with the paper.", header, rows)


def _headline(cells: dict[str, list[Cell]]) -> str:
    counts = Counter(cell.verdict for its in cells.values() for cell in its if not cell.variant)
    compared = counts["agrees"] + counts["differs"]
    return f"Of the {compared} cells that can be compared, {counts['agrees']} agree." if compared else ""


def _charts(name: str, regrets: dict[Runs, Array]) -> list[Chart]:
    if name == YIELD_TABLE:
        by_level = bandit_charts.cvar_chart(instances.planting_days(7), " in t/ha")
        return [bandit_charts.distribution_chart(instances.yields(), "yield in kg/ha"), by_level]
    jobs = [job for job in regrets if job.table == name and not job.bootstrap and not job.setting.variant]
    charts = []
    if name in ("multinomial-1", "mixture-4", "mixture-5"):
        charts.append(bandit_charts.cvar_chart(jobs[0].setting.arms()))
    for job in jobs:
        setting = job.setting
        unit = " in t/ha" if setting.kind == "estimated" else ""
        curves = {policy: regrets[job][:, i] for i, policy in enumerate(setting.policies)}
        label = f"α = {setting.alpha}"
        charts.append(bandit_charts.regret_chart(job.times, curves, label, unit))
        if name == "multinomial-1":
            thompson = {"m-cvts": curves["m-cvts"]}
            slope = as_problem(setting.arms(), setting.alpha, setting.upper).slope
            charts.append(bandit_charts.bound_chart(job.times, thompson, slope, label))
    return charts


def summarise(cells: dict[str, list[Cell]], seed: int) -> Json:
    """The content of results.json."""
    tables = {
        name: [asdict(cell) | {"allowance": cell.allowance, "verdict": cell.verdict} for cell in its]
        for name, its in cells.items()
    }
    return {"format": FORMAT, "seed": seed, "rule": RULE, "tables": tables, "versions": versions()}


def write_tables(folder: Path, cells: dict[str, list[Cell]], regrets: dict[Runs, Array], seed: int) -> None:
    notes = tomllib.loads((instances.DATA / "notes.toml").read_text("utf-8"))
    opening = [f"{_SOURCE} The seed is {seed}. {_headline(cells)}".strip(), _TERMS, RULE, _FLOOR]
    sections = [Section("tables", "The paper’s experiments, run again", opening, [overview(cells)])]
    for name, its in cells.items():
        note = notes[name]
        paragraphs = [note.get("about", _OURS)]
        if name == YIELD_TABLE:
            paragraphs.append(f"Our standard errors come from {YIELD_RESAMPLES} bootstrap resamples.")
        elif name.startswith("dssat"):
            paragraphs.append(_BOOTSTRAP)
        if any(cell.verdict == "differs" and not cell.variant for cell in its):
            causes = [*(notes["causes"][key] for key in note.get("causes", ())), note.get("cause", "")]
            paragraphs.append(" ".join(["Some cells differ.", *causes]))
        sections.append(
            Section(name, note["title"], paragraphs, tables_of(name, its), _charts(name, regrets))
        )
    write_sections(folder, sections, summarise(cells, seed))
