"""The algorithms that ship with the package. Each returns a Recipe."""
