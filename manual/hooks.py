"""Typesets each `math` block as MathML, which a browser shows with no script and no network."""

import re
from typing import Any

from cvartheory.report.markup import mathml


def on_page_markdown(markdown: str, **_: Any) -> str:
    return re.sub(r"(?ms)^```math\n(.*?)\n```$", lambda block: f"<div>{mathml(block[1])}</div>", markdown)
