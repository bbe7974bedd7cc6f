"""What every public function shares: checks of its arguments, its errors, and how its result prints."""
