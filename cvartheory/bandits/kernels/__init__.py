"""What the compiled policies share: random variates, sorting and partial sums."""
