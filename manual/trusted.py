"""`python -m manual.trusted` counts the code that a "proved" rests on, for the table in the manual."""

import ast
import importlib
import inspect
import pkgutil
import re
from pathlib import Path

from cvartheory.arithmetic import functions
from cvartheory.storage.hashes import with_imports

PAGE = Path(__file__).parent.parent / "docs/proving.md"
_HEADER = "| folder | lines | what a proof takes from it |\n| --- | ---: | --- |\n"
_ROLES = {
    "prover": "The rules, interval arithmetic, normal forms, limits, a claim's goals, and the replay.",
    "calculus": "Taylor's formula on Arb's power series, and sums.",
    "arithmetic": "Exact numbers and Arb's balls, and the domain and the derivative of each function.",
    "formulas": "Tracing a claim or reading its text, derivatives, factoring, and printing what was proved.",
    "claims": "Running the claim's function, with its ranges and hypotheses.",
    "cases": "Reading the ranges that `ct.cases.numbers` is given.",
    "_": "Checking arguments, finding a user's files, and the wording of numbers and errors.",
}
_FOLDERS = {"prover": "prover/", "cases": "cases/", "_": "_*.py`, `storage/"}


def trusted_modules() -> list[str]:
    """The checker of proofs and the reader of text with all that they import, and the reader of ranges."""
    entries = [file.name for file in pkgutil.iter_modules(functions.__path__, f"{functions.__name__}.")]
    checker = with_imports("cvartheory.prover.rules.record", "cvartheory.claims.text_claim", *entries)
    return [*checker, "cvartheory.cases.numbers", "cvartheory.cases.vectors"]


def lines_of_code(module: str) -> int:
    """Without empty lines, comments and docstrings."""
    source = inspect.getsource(importlib.import_module(module))
    lines = dict(enumerate(source.splitlines(), 1))
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            for number in range(node.lineno, (node.end_lineno or node.lineno) + 1):
                del lines[number]
    return sum(1 for line in lines.values() if line.strip() and not line.lstrip().startswith("#"))


def table() -> str:
    """The counts are rounded to 50."""
    counts = dict.fromkeys(_ROLES, 0)
    for module in trusted_modules():
        _, package, *_ = module.split(".")
        counts[package if package in _ROLES else "_"] += lines_of_code(module)
    counts = {package: 50 * round(count / 50) for package, count in counts.items()}
    rows = [
        f"| `{_FOLDERS.get(package, package + '/')}` | {count:,} | {_ROLES[package]} |\n"
        for package, count in counts.items()
    ]
    return _HEADER + "".join(rows) + f"| in all | {sum(counts.values()):,} | |\n"


def page() -> str:
    return re.sub(re.escape(_HEADER) + r"(\|.*\n)*", lambda _: table(), PAGE.read_text("utf-8"))


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
