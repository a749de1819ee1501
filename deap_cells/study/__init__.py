"""Comparisons, Pareto fronts and generated shops."""
