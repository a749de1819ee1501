"""The page of `deap-cells serve`, and its server."""
