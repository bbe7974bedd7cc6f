"""The lemmas on Dirichlet tails of Riou and Honda (ALT 2020)."""
