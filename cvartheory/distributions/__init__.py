"""Laws of rewards and their CVaR."""
