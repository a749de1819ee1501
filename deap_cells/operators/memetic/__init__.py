"""Operators on whole cells, the local search, and the strategies that use them."""
