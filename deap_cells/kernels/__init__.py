"""Compiled loops over packed arrays."""
