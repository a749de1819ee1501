"""Compare algorithms over instances and seeds."""
