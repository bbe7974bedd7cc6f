"""Sphinx's settings for `make docs`."""

from docutils import nodes
from docutils.writers.html5_polyglot import HTMLTranslator
from sphinx.application import Sphinx

project = html_title = "cvartheory"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
# index.md includes the README, and the tutorial is built by running its notebook.
exclude_patterns = ["README.md", "docs/tutorial.md"]

html_theme = "furo"
html_static_path, html_css_files = ["style.css"], ["style.css"]
html_show_copyright = html_copy_source = False
html_math_renderer = "mathml"

# The pages are written as GitHub shows them.
myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 3
smartquotes = False

nb_execution_mode = "force"
nb_execution_in_temp = nb_execution_raise_on_error = True
nb_execution_timeout = 300

default_role = "code"
autodoc_default_options = {"members": True, "imported-members": True}
autodoc_typehints = "none"
napoleon_use_ivar = True


def _formula(writer: HTMLTranslator, node: nodes.Element) -> None:
    """Docutils writes MathML, which a browser shows with no script and no network."""
    node[:] = [nodes.Text(node.astext().strip("`"))]  # GitHub's $`…`$
    writer.math_output, writer.math_options = "mathml", ""
    HTMLTranslator.visit_math(writer, node)


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (_formula, None), (_formula, None))
