"""Proofs on a whole range. `rules` is trusted, and `tactics` only chooses the steps."""
