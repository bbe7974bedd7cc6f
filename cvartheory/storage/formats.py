"""CSV that a spreadsheet opens without running any of it, and JSON that any reader takes."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Sequence

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_FLAT_LIST = re.compile(r"\[\n(?: +[^\[\]{ ].*\n)+ *\]")  # of numbers or texts, which goes on one line


def _inert(cell: object) -> object:
    """A leading apostrophe keeps text that looks like a formula as text."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula and not _NUMBER.fullmatch(str(cell)) else cell


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer).writerows([*map(_inert, row)] for row in rows)
    return buffer.getvalue()


def json_text(content: object) -> str:
    """Strict JSON: an infinite number becomes the text "inf", and NaN becomes null."""

    def strict(value: object) -> object:
        if isinstance(value, dict):
            return {key: strict(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [strict(item) for item in value]
        if isinstance(value, float) and not math.isfinite(value):
            return None if math.isnan(value) else str(value)
        return value

    text = json.dumps(strict(content), indent=1)
    return _FLAT_LIST.sub(lambda found: json.dumps(json.loads(found[0])), text)
