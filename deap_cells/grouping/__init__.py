"""Grouping efficacy as a problem, whole: its model, kernels, operators, algorithms, files and report."""
