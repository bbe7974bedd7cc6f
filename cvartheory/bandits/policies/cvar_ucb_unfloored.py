"""CVaR-UCB with a lowered distribution function that may go below 0, which makes it more optimistic."""

from cvartheory.bandits.policies.cvar_ucb import cvar_ucb
from cvartheory.bandits.policy import Policy

POLICY = Policy("cvar-ucb-unfloored", "CVaR-UCB, unfloored", cvar_ucb, lambda problem: (False,))
