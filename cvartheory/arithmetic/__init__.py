"""Exact rationals, proven enclosures and the functions on them."""
