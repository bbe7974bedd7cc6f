"""The hunt for a counterexample: drawing cases, climbing, shrinking and sweeps."""
