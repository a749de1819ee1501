"""The deap-cells command: parse, call, print."""
