"""Cases, enclosures, the search, verdicts and certificates."""
