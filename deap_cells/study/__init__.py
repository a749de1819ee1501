"""Compare algorithms over problems and seeds."""
