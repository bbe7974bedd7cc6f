"""What a claim is: its cases, its outcome on one of them, and the paper that it belongs to."""
