"""The engine: budgets, maps, progress, interruption and checkpoints. It knows a Problem, and no shop."""
