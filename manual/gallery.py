"""`python -m manual.gallery` writes the page that shows the files in examples/inequalities."""

import runpy
from pathlib import Path

from cvartheory.claims.claim import Claim
from cvartheory.report.markup import markdown_math

ROOT = Path(__file__).parent.parent
PAGE, FOLDER = ROOT / "docs/gallery.md", ROOT / "examples/inequalities"
_OPENING = """# A gallery of inequalities

Each file in `examples/inequalities/` states one inequality, some with a false twin, and needs no other. Copy
the nearest one. [Laws and random samples](samples.md), [Chains](chains.md) and [Sums](sums.md) explain what
they use. This checks them all, in about two minutes:

```bash
cvartheory verify --claims examples/inequalities --out gallery
```

The n draws are independent, from a law with the mean μ, the variance σ² and the distribution function F. A
hat marks the same quantity of the sample. `supported` means that the search found no violation, on laws with
as many points as the family allows. Here is one whole file.
"""


def claims_of(file: Path) -> list[Claim]:
    return [one for one in runpy.run_path(str(file)).values() if isinstance(one, Claim)]


def _section(file: Path) -> str:
    first, *_ = claims = claims_of(file)
    verdicts = " ".join(f"`{one.id}` is {one.expect}." for one in claims)
    link = f"[{file.name}](../{file.relative_to(ROOT).as_posix()}): {verdicts}"
    return "\n\n".join([f"## {first.title}", markdown_math(first.statement), link]) + "\n"


def page() -> str:
    example = f"```python\n{(FOLDER / 'hoeffding.py').read_text('utf-8')}```\n"
    return "\n".join([_OPENING, example, *map(_section, sorted(FOLDER.glob("*.py")))])


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
