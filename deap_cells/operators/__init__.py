"""Plain DEAP components."""
