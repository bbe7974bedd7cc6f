"""Atomic writes, saved work and hashes of code."""
