"""Results to standard output, and progress to standard error."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from cvartheory.claims.evidence import Table
from cvartheory.storage.formats import json_text


def printable(text: str) -> str:
    """Text with its control characters spelt out, so that it cannot drive the terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def print_rows(rows: Sequence[Sequence[object]]) -> None:
    """Aligned columns."""
    cells = [[printable(str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def print_tables(tables: Sequence[Table]) -> None:
    for table in tables:
        print(printable(table.caption))
        print_rows([table.header, *table.rows])
        print()


def print_json(content: object) -> None:
    print(json_text(content))


def print_either(as_json: bool, content: object, rows: Sequence[Sequence[object]]) -> None:
    if as_json:
        print_json(content)
    else:
        print_rows(rows)


def note(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


class Progress:
    """A bar on a terminal. A log gets a line for each tenth, and one whenever the named tasks change."""

    def __init__(self, bar: Any) -> None:
        self._bar, (self._task,) = bar, bar.tasks

    def advance(self) -> None:
        self._bar.advance(self._task.id)
        done, total = self._task.completed, self._task.total
        if self._bar.disable and 10 * done // total > 10 * (done - 1) // total:
            note(f"{self._task.description}: {done:,} of {total:,}")

    def running(self, names: Sequence[str]) -> None:
        listed = printable(", ".join(names))
        if self._bar.disable and listed != self._task.fields["running"]:
            note(f"Running: {listed}")
        self._bar.update(self._task.id, running=listed)


@contextmanager
def progress(label: str, total: int, done: int = 0) -> Iterator[Progress]:
    from rich import console, progress as bars

    names = bars.TextColumn("{task.fields[running]}", markup=False)
    columns = (*bars.Progress.get_default_columns()[:2], bars.MofNCompleteColumn(), bars.TimeElapsedColumn())
    errors, is_a_log = console.Console(stderr=True), not sys.stderr.isatty()
    with bars.Progress(*columns, names, console=errors, redirect_stdout=False, disable=is_a_log) as bar:
        bar.add_task(label, total=total, completed=done, running="")
        yield Progress(bar)
