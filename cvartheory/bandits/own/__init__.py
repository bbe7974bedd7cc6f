"""A user's own policy, which gives the result that it gives in Python however it is run."""
