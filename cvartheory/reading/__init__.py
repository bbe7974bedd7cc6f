"""Reads a lemma from LaTeX, Unicode or plain text. The text is never run as Python.

`macros` expands a paper's own commands. `scanning` cuts the text into pieces, `punctuation` pairs its bars,
and `names` says which words are products. `grammar` parses the pieces. `arithmetic`, `binders` and
`conditions` make terms of the tree, and `lemma` sorts those into hypotheses and a conclusion. Each stage
refuses what readers would disagree on.
"""
