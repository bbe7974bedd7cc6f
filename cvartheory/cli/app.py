"""The `cvartheory` command. Each subcommand imports its machinery only when it runs, so help is quick."""

import importlib
import sys
import traceback
from concurrent.futures import BrokenExecutor
from typing import Annotated

import typer

import cvartheory
from cvartheory.cli.output import printable
from cvartheory.interface.errors import BadInput, BadType, SolverError

INTERNAL_ERROR = 3

app = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)
_COMMANDS = "verify prove best-constant list check probe cvar kinf crossing simulate forecast reproduce dssat"
for name in _COMMANDS.split():
    module = importlib.import_module(f"cvartheory.cli.{name.replace('-', '_')}")
    takes_text = name in ("prove", "best-constant", "probe")  # an inequality may start with a minus sign
    app.command(name, context_settings={"ignore_unknown_options": takes_text})(module.command)


def _version(asked: bool) -> None:
    if asked:
        print(f"cvartheory {cvartheory.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_version, help="Show the version.")] = False,
) -> None:
    """Put the theory of Thompson Sampling for CVaR bandits to the test."""


def _message(error: Exception) -> str | None:
    """One line for an error that is not a fault of this program."""
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, MemoryError):
        return "out of memory; try a smaller job or fewer --workers"
    if isinstance(error, BrokenExecutor):
        return "a worker process died, perhaps for lack of memory; try --workers 1"
    return str(error) if isinstance(error, BadInput | BadType | OSError | SolverError) else None


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="cvartheory")
    except Exception as error:
        if (message := _message(error)) is None:
            traceback.print_exc()
            print("internal error: this is a fault in cvartheory, and not in your input", file=sys.stderr)
            sys.exit(INTERNAL_ERROR)
        print(f"error: {printable(message)}", file=sys.stderr)
        sys.exit(2)
