"""The trusted part of the prover: the goals of a claim, the rules of proof, and the checker."""
