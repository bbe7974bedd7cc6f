"""Sums, series, integrals, extrema and roots of a claim's own function, each with a proven enclosure."""
