"""Proves a claim on a whole box of numbers. `rules.py` has all that a proof rests on."""
