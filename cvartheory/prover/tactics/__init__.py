"""Chooses the steps of a proof. Nothing here is trusted, since the checker replays every step."""
