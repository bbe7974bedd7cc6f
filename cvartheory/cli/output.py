"""Results to standard output, and progress to standard error."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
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


@contextmanager
def progress(label: str, total: int, done: int = 0) -> Iterator[Callable[[], None]]:
    """Gives a function to call after each step. A log gets a line for each tenth, in place of a bar."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn(), TimeElapsedColumn())
    terminal = sys.stderr.isatty()
    bar = Progress(*columns, console=Console(stderr=True), redirect_stdout=False)
    with bar if terminal else nullcontext():
        task = bar.add_task(label, total=total, completed=done)

        def advance() -> None:
            nonlocal done
            done += 1
            bar.advance(task)
            if not terminal and 10 * done // total > 10 * (done - 1) // total:
                note(f"{label}: {done:,} of {total:,}")

        yield advance
