"""Runs the search and the prover on a claim, and gives the verdict."""
