"""The bandit policies, the runner and long horizons."""
