"""`python -m manual.notebook` writes the tutorial as a Jupyter notebook."""

import json
import re
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parent.parent
NOTEBOOK = ROOT / "docs/tutorial.ipynb"


def _code(language: str, text: str) -> str:
    """A block whose first line names a file is saved there.

    Commands go through the kernel's own Python, whose scripts need not be on the PATH.
    """
    if language == "sh":
        commands = "\n".join(f'!"{{python}}" -m {line}' for line in text.splitlines())
        return f"import sys\n\npython = sys.executable\n{commands}"
    return re.sub(r"\A# (\w+\.py)$", r"%%writefile \1", text, flags=re.MULTILINE)


def notebook() -> dict[str, Any]:
    parts = re.split(r"(?ms)^```(python|sh)\n(.*?)\n```$", (ROOT / "docs/tutorial.md").read_text("utf-8"))
    cells: list[dict[str, Any]] = []
    for i in range(0, len(parts), 3):
        if prose := parts[i].strip():
            cells.append({"cell_type": "markdown", "source": prose})
        if parts[i + 1 :]:
            source = _code(parts[i + 1], parts[i + 2])
            cells.append({"cell_type": "code", "source": source, "outputs": [], "execution_count": None})
    return {
        "nbformat": 4,
        "nbformat_minor": 5,
        "metadata": {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}},
        "cells": [cell | {"id": f"cell-{i}", "metadata": {}} for i, cell in enumerate(cells)],
    }


if __name__ == "__main__":
    NOTEBOOK.write_text(json.dumps(notebook(), indent=1, ensure_ascii=False) + "\n", "utf-8")
