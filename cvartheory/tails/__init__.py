"""Boundary-crossing and deviation probabilities, exact and sampled."""
