"""What MkDocs does for this manual beyond its defaults."""

import re
from pathlib import Path
from typing import Any

import cvartheory
from cvartheory.report.markup import mathml


def on_page_markdown(markdown: str, **_: Any) -> str:
    """Typesets each `math` block as MathML, which a browser shows with no script and no network."""
    return re.sub(
        r"(?ms)^```math\n(.*?)\n```$",
        lambda block: f'<div class="statement">{mathml(block[1])}</div>',
        markdown,
    )


def on_post_build(config: Any) -> None:
    """Fails the build if the reference lacks a public name."""
    headings = re.findall(
        r'<h\d id="([^"]+)"', Path(config.site_dir, "docs/reference.html").read_text("utf-8")
    )
    modules = (cvartheory, cvartheory.cases, cvartheory.audit)
    public = {f"{module.__name__}.{name}" for module in modules for name in module.__all__}
    # A function that has the name of its module is listed under both.
    if missing := public - {re.sub(r"(\.\w+)\1$", r"\1", heading) for heading in headings}:
        raise SystemExit(f"The reference has no entry for {', '.join(sorted(missing))}.")
