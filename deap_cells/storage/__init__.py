"""Atomic files and versioned JSON, for every layer that saves something."""
