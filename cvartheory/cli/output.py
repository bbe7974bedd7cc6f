"""Results to standard output, and progress to standard error."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cvartheory.claims.evidence import Table


def printable(text: str) -> str:
    """Text with its control characters spelt out, so that it cannot drive the terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def print_rows(rows: Sequence[Sequence[object]]) -> None:
    """Aligned columns."""
    cells = [[printable(str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def print_tables(tables: "Sequence[Table]") -> None:
    for table in tables:
        print(printable(table.caption))
        print_rows([table.header, *table.rows])
        print()


def print_json(content: object) -> None:
    from cvartheory.report.pages import json_text

    print(json_text(content))


def note(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


@dataclass
class Progress:
    """A bar on a terminal. A log gets a line for each tenth, and one whenever the named tasks change."""

    label: str
    total: int
    done: int
    show: Callable[..., None] | None
    named: Sequence[str] = ()

    def advance(self) -> None:
        self.done += 1
        if self.show:
            self.show(completed=self.done)
        elif 10 * self.done // self.total > 10 * (self.done - 1) // self.total:
            note(f"{self.label}: {self.done:,} of {self.total:,}")

    def running(self, names: Sequence[str]) -> None:
        if self.show:
            self.show(running=printable(", ".join(names)))
        elif names != self.named:
            note(f"Running: {', '.join(names)}")
        self.named = names


@contextmanager
def progress(label: str, total: int, done: int = 0) -> Iterator[Progress]:
    from rich import progress as bars
    from rich.console import Console

    if not sys.stderr.isatty():
        yield Progress(label, total, done, show=None)
        return
    names = bars.TextColumn("{task.fields[running]}", markup=False)
    columns = (
        *bars.Progress.get_default_columns()[:2],
        bars.MofNCompleteColumn(),
        bars.TimeElapsedColumn(),
        names,
    )
    with bars.Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as bar:
        task = bar.add_task(label, total=total, completed=done, running="")
        yield Progress(label, total, done, show=partial(bar.update, task))
