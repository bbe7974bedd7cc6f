"""`python -m cvartheory.kernel FILE` checks a certificate with the kernel alone.

It exits with 0 if that is valid, with 1 if it is not shown to be, and with 2 if the file cannot be read.
"""

import argparse
import sys

from . import files
from .printing import printed
from .theorem import check, is_counterexample
from .work import BadInput, Undecided


def ruling(path: str) -> str:
    with open(path, "rb") as file:
        content = files.parsed(file.read(files.MAX_BYTES + 1))
    files.check_formula(content, statement := files.statement_in(content))
    if "steps" in content:
        return f"proved: {check(statement, files.steps_in(content))}"
    case = files.case_in(content)
    if not any(is_counterexample(part, case) for part in statement.parts):
        raise Undecided("the kernel does not see the statement fail on this case")
    return f"refuted: {printed(statement)}\nat: {', '.join(f'{name} = {x}' for name, x in case.items())}"


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    parser = argparse.ArgumentParser("python -m cvartheory.kernel", description=__doc__)
    parser.add_argument("file")
    try:
        print(ruling(parser.parse_args().file))
    except Undecided as error:
        print(f"rejected: {error}")
        sys.exit(1)
    except (BadInput, OSError) as error:
        parser.exit(2, f"error: {error}\n")
