"""Claims, the search for counterexamples, verdicts and certificates. It knows no CVaR and no paper."""
