"""The best value of a constant in a claim, and how it grows where no value will do."""
