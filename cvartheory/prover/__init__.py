"""Finds the steps of a proof, and tells them in words. The kernel judges them, so nothing here is trusted."""
