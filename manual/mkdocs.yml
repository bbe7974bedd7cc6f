site_name: cvartheory
docs_dir: ../build/manual/pages
site_dir: ../build/site
use_directory_urls: false
hooks: [hooks.py]
extra_css: [style.css]
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]
validation:
  anchors: warn
  unrecognized_links: warn
markdown_extensions: [tables, pymdownx.superfences]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [../build/manual]
          options:
            docstring_style: numpy
            docstring_options: {warnings: false}
            show_source: false
            show_bases: false
            show_if_no_docstring: false
            show_root_heading: true
nav:
  - Overview: README.md
  - Concepts: docs/concepts.md
  - Tutorial: docs/tutorial.md
  - Findings: docs/findings.md
  - Guides:
      - docs/claims.md
      - docs/samples.md
      - docs/sums.md
      - docs/gallery.md
      - docs/proving.md
      - docs/constants.md
      - docs/papers.md
      - docs/policies.md
      - docs/commands.md
  - Methods:
      - docs/quantities.md
      - docs/search.md
      - docs/proofs.md
      - docs/simulation.md
      - docs/performance.md
  - Reports:
      - reports/paper/report.md
      - reports/riou2020/report.md
      - reports/tables/report.md
  - Reference: docs/reference.md
  - Development:
      - CONTRIBUTING.md
      - docs/architecture.md
