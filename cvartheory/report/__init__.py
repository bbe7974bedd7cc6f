"""HTML, Markdown and figures."""
