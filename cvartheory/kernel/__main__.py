"""`python -m cvartheory.kernel FILE` checks a certificate with the kernel alone.

It exits with 0 if that is valid, with 1 if it is not shown to be, and with 2 if the file cannot be read.
"""

import argparse
import sys
import time

from . import files
from .printing import printed, quoted
from .theorem import is_counterexample
from .work import BadInput, Undecided, counter


def ruling(path: str, seconds: float) -> str:
    def watch(_: int, end: float = time.monotonic() + seconds) -> None:
        if time.monotonic() > end:
            raise TimeoutError(f"the check takes over {seconds:g} seconds, which --seconds can raise")

    counter.set(watch)
    with open(path, "rb") as file:
        content = files.parsed(file.read(files.MAX_BYTES + 1))
    if "steps" in content:
        return f"proved: {files.theorem_in(content)}"
    files.check_formula(content, statement := files.statement_in(content))
    case = files.case_in(content)
    if not any(is_counterexample(part, case) for part in statement.parts):
        raise Undecided("the kernel does not see the statement fail on this case")
    return f"refuted: {printed(statement)}\nat: " + ", ".join(f"{quoted(x)} = {case[x]}" for x in case)


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    parser = argparse.ArgumentParser("python -m cvartheory.kernel", description=__doc__)
    parser.add_argument("path", metavar="FILE")
    parser.add_argument("--seconds", type=float, default=120, help="the time allowed (default: 120)")
    try:
        print(ruling(**vars(parser.parse_args())))
    except (Undecided, TimeoutError) as error:
        print(f"rejected: {error}")
        sys.exit(1)
    except (BadInput, OSError) as error:
        parser.exit(2, f"error: {error}\n")
