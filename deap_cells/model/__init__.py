"""Instances, designs and results: no DEAP, no files."""
