"""What builds the manual: its site, its pictures and the tutorial's notebook."""
