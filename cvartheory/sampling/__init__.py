"""Exact probabilities and expectations over n independent draws from a law on a few points."""
