"""Kinf: the least KL divergence to a law whose CVaR reaches a level."""
