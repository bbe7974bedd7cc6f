"""What MkDocs does for this manual beyond its defaults."""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig

import cvartheory
from cvartheory.report.typesetting import mathml

# Code and escapes match too, so that a dollar sign in them is passed over.
_FORMULA_OR_CODE = re.compile(
    r"""
      ^(?P<indent>[ ]*)(?P<fence>```+)(?P<language>\w*)\n (?P<block>(?s:.*?)) \n(?P=indent)(?P=fence)$
    | \$(?P<tick>`?) (?P<inline>[^`\n]+?) (?P=tick)\$
    | `[^`]+`
    | \\.
    """,
    re.MULTILINE | re.VERBOSE,
)


def _inert(html: str) -> str:
    """MkDocs looks for Markdown inside the tags of a paragraph, so its signs become entities."""
    return re.sub(r"[*_\[\]|`\\]", lambda sign: f"&#{ord(sign[0])};", html)


def _typeset(found: re.Match[str]) -> str:
    if found["language"] == "math":
        return f'{found["indent"]}<div class="statement">{_inert(mathml(found["block"]))}</div>'
    if found["inline"]:
        return _inert(mathml(found["inline"], display=False))
    return found[0]


def on_page_markdown(markdown: str, **_: object) -> str:
    """Typesets each formula as MathML, which a browser shows with no script and no network.

    It also lists the public names for the reference, whose reader cannot run the package's lazy loader.
    """
    names = [name for name in dir(cvartheory) if name not in ("audit", "cases")]
    markdown = markdown.replace("members: PUBLIC_NAMES", f"members: [{', '.join(names)}]")
    return _FORMULA_OR_CODE.sub(_typeset, markdown)


def on_post_build(config: MkDocsConfig) -> None:
    """Fails the build if the reference lacks a public name."""
    headings = re.findall(
        r'<h\d id="([^"]+)"', Path(config.site_dir, "docs/reference.html").read_text("utf-8")
    )
    modules = (cvartheory, cvartheory.cases, cvartheory.audit)
    public = {f"{module.__name__}.{name}" for module in modules for name in module.__all__}
    # A function that has the name of its module is listed under both.
    if missing := public - {re.sub(r"(\.\w+)\1$", r"\1", heading) for heading in headings}:
        raise SystemExit(f"The reference has no entry for {', '.join(sorted(missing))}.")
