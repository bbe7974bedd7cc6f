"""The plain NumPy baseline, and the timings against it."""
