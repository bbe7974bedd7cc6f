"""Reads a lemma from LaTeX, Unicode or plain text. The text is never run as Python.

`macros` expands a paper's own commands. `scanning` cuts the text into pieces, `punctuation` pairs its bars,
and `names` and `functions` say what its words are. `grammar` parses the pieces, and `clauses` and `sections`
sort the tree into hypotheses and a conclusion. `arithmetic`, `applying`, `binders` and `conditions` make
terms of them. `lemma` runs all this. Each stage refuses what readers would disagree on.
"""
